import { once } from "node:events";
import { createConnection, isIP, type Socket } from "node:net";
import { connect as connectTls, type TLSSocket } from "node:tls";
import { describe } from "../../api/errors.ts";
import { messageOf } from "../../remote/errors.ts";
import { markFailure } from "../../waiting/failures.ts";
import { rejectNextTurn } from "../../waiting/next-turn.ts";
import { NONE } from "../wire/dialects.ts";
import { KEEP_ALIVE_MS } from "../wire/sockets.ts";
import { ConnectionError } from "./errors.ts";
import type { ClientSettings } from "./options.ts";
import { ReplyLines } from "./reply-lines.ts";
import { type ReplyLength, Requests } from "./requests.ts";
import { startWatchdog } from "./watchdog.ts";

/** Receiving this much of one long line restarts the time-out, as a whole line does. */
const PROGRESS_BYTES = 64 * 1024;

const WRONG_PASSWORD = "the server refused the password";

/**
 * Sends command lines without waiting, and pairs the replies with them in order. It never
 * reconnects or resends: after any doubt about which reply is whose, it fails for good.
 */
export class ClientConnection {
  /** Resolves with the reason once the connection can no longer be used. */
  readonly ended: Promise<ConnectionError>;

  private readonly socket: Socket;
  private readonly address: string;
  private readonly timeoutMs: number;
  private readonly reconnect: boolean;
  private readonly encoding: BufferEncoding;
  private readonly lines = new ReplyLines();
  private readonly requests = new Requests();
  private reply: string[] = [];
  private replyLength = 0;
  private bytesSinceProgress = 0;
  private stopWatchdog: (() => void) | undefined;
  private refusal: ConnectionError | undefined;

  /** Connects. With the encoding `"latin1"`, lines are raw bytes, one a character. */
  static async open(settings: ClientSettings, encoding: BufferEncoding): Promise<ClientConnection> {
    const { host, port, address, timeoutMs, password, tls } = settings;
    const silence = new AbortController();
    const { signal } = silence;
    const stopWatchdog = startWatchdog(0, timeoutMs, () => silence.abort());
    const servername = isIP(host) ? undefined : host;
    let socket: Socket | undefined;
    let isSecured = false;
    try {
      socket = tls ? connectTls({ servername, ...tls, host, port }) : createConnection(port, host);
      await once(socket, tls ? "secureConnect" : "connect", { signal });
      isSecured = true;
      socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
      const connection = new ClientConnection(socket, settings, encoding);
      if (password !== undefined) await connection.authenticate(password);
      return connection;
    } catch (cause) {
      socket?.destroy();
      const reason = signal.aborted ? `no answer in ${timeoutMs} ms` : messageOf(cause);
      const error = new ConnectionError(`cannot connect to ${address}: ${reason}`, { cause });
      const isUntrusted = !isSecured && (socket as TLSSocket | undefined)?.authorizationError;
      const mayPass = settings.reconnect && reason !== WRONG_PASSWORD && !isUntrusted;
      return rejectNextTurn(mayPass ? markFailure(error, "transient") : error);
    } finally {
      stopWatchdog();
    }
  }

  private constructor(
    socket: Socket,
    { address, timeoutMs, reconnect }: ClientSettings,
    encoding: BufferEncoding,
  ) {
    this.socket = socket;
    this.address = address;
    this.timeoutMs = timeoutMs;
    this.reconnect = reconnect;
    this.encoding = encoding;
    socket.on("data", (chunk: Buffer) => this.receive(chunk));
    socket.on("error", (error) => this.fail(messageOf(error), error));
    socket.on("end", () => this.fail("the server closed it"));
    this.ended = new Promise((resolve) => {
      socket.on("close", () => resolve(this.fail("it was closed")));
    });
  }

  get isUsable(): boolean {
    return this.refusal === undefined;
  }

  /**
   * Sends a line, which must hold no line ending, and gives the lines of its reply. A server that
   * does not know `line` gets `olderLine` in its place, if there is one.
   */
  send(
    line: string,
    replyLength: ReplyLength,
    waitMs: number = 0,
    olderLine?: string,
  ): Promise<string[]> {
    if (this.refusal) return rejectNextTurn(this.refusal);
    return new Promise((resolve, reject) => {
      // All the calls of one tick share a write.
      if (!this.requests.hasUnsent) process.nextTick(() => this.flush());
      this.requests.add({ line, olderLine, replyLength, waitMs, resolve, reject, next: undefined });
    });
  }

  /** Refuses further lines, waits for the replies that are due, and disconnects. */
  async close(): Promise<void> {
    this.refusal ??= new ConnectionError(`the connection to ${this.address} is closed`);
    if (this.requests.oldest === undefined) this.socket.destroy();
    await this.ended;
  }

  /** As `close`, but tells the server, which then answers a command that waits at once. */
  halfClose(): void {
    void this.close();
    const { oldest } = this.requests;
    if (oldest === undefined) return;
    oldest.waitMs = 0;
    this.flush();
    this.restartWatchdog();
    this.socket.end();
  }

  /** The error does not quote the reply, since an unknown server may echo the password. */
  private async authenticate(password: string): Promise<void> {
    const line = Buffer.from(`AUTH ${password}`).toString(this.encoding);
    const [reply] = await this.send(line, () => 1);
    if (reply.startsWith("-Too many connections")) throw new Error("it has too many connections");
    if (reply !== "+OK") throw new Error(WRONG_PASSWORD);
  }

  private flush(): void {
    if (!this.socket.writable) return;
    const text = this.requests.takeText();
    if (text === "") return;
    this.socket.write(text, this.encoding);
    if (this.stopWatchdog === undefined) this.restartWatchdog();
  }

  private restartWatchdog(): void {
    const { timeoutMs } = this;
    const { oldest } = this.requests;
    this.bytesSinceProgress = 0;
    this.stopWatchdog?.();
    this.stopWatchdog =
      oldest &&
      startWatchdog(oldest.waitMs, timeoutMs, () => this.fail(`timed out after ${timeoutMs} ms`));
  }

  private receive(chunk: Buffer): void {
    const { lines, socket, requests } = this;
    if (!lines.collect(chunk)) {
      this.bytesSinceProgress += chunk.length;
      if (this.bytesSinceProgress >= PROGRESS_BYTES) this.restartWatchdog();
      return;
    }
    while (!socket.destroyed && lines.advance()) {
      if (lines.tooLong) this.fail("the server sent too long a line");
      else this.receiveLine(lines.bytes.toString(this.encoding, lines.start, lines.end));
    }
    this.restartWatchdog();
    if (requests.hasUnsent) this.flush();
    else if (requests.oldest === undefined && this.refusal) socket.destroy();
  }

  private receiveLine(line: string): void {
    const { requests } = this;
    if (this.reply.length === 0) this.replyLength = requests.oldest?.replyLength(line) ?? 0;
    if (this.replyLength === 0) {
      this.fail(`the server unexpectedly sent ${describe(line)}`);
    } else if (requests.mustAskAgain(line)) {
      // After a half-close nothing more can be asked, and the wait was to end with no entry.
      if (this.socket.writableEnded) requests.resolveOldest([NONE]);
    } else if (this.reply.push(line) === this.replyLength) {
      requests.resolveOldest(this.reply);
      this.reply = [];
    }
  }

  private fail(reason: string, cause?: Error): ConnectionError {
    const message = `lost the connection to ${this.address}: ${reason}`;
    this.refusal ??= this.lostError(message, cause);
    this.requests.rejectAll(
      this.lostError(`${message}; the command may or may not have run`, cause),
    );
    this.stopWatchdog?.();
    this.socket.destroy();
    return this.refusal;
  }

  private lostError(message: string, cause: Error | undefined): ConnectionError {
    const error = new ConnectionError(message, { cause });
    return this.reconnect ? markFailure(error, "transient") : error;
  }
}
