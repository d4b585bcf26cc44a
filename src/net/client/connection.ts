import { once } from "node:events";
import { createConnection, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { describe } from "../../errors.ts";
import { messageOf } from "../../remote/errors.ts";
import { LONGEST_TIMER_MS } from "../../waiting/timer.ts";
import { LineSplitter, LONGEST_LINE } from "../wire/line-splitter.ts";
import { KEEP_ALIVE_MS } from "../wire/sockets.ts";
import { ConnectionError } from "./errors.ts";
import type { ClientSettings } from "./options.ts";

/** How many lines a reply has, judging by its first; 0 if that cannot start the reply. */
export type ReplyLength = (firstLine: string) => number;

interface Request {
  replyLength: ReplyLength;
  /** How long the server may rightly keep the reply back. */
  waitMs: number;
  resolve(lines: string[]): void;
  reject(error: Error): void;
  next: Request | undefined;
}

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
  private readonly encoding: BufferEncoding;
  private readonly lines = new LineSplitter(LONGEST_LINE);
  private oldest: Request | undefined;
  private newest: Request | undefined;
  private reply: string[] = [];
  private replyLength = 0;
  private repliesSeen = 0;
  private unsent = "";
  private timer: NodeJS.Timeout | undefined;
  private refusal: ConnectionError | undefined;

  /** Connects. With the encoding `"latin1"`, lines are raw bytes, one a character. */
  static async open(settings: ClientSettings, encoding: BufferEncoding): Promise<ClientConnection> {
    const { host, port, address, timeoutMs, password, tls } = settings;
    const signal = AbortSignal.timeout(timeoutMs);
    const servername = isIP(host) ? undefined : host;
    let socket: Socket | undefined;
    try {
      socket = tls ? connectTls({ servername, ...tls, host, port }) : createConnection(port, host);
      await once(socket, tls ? "secureConnect" : "connect", { signal });
      socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
      const connection = new ClientConnection(socket, address, timeoutMs, encoding);
      if (password !== undefined) await connection.authenticate(password);
      return connection;
    } catch (cause) {
      socket?.destroy();
      const reason = signal.aborted ? `no answer in ${timeoutMs} ms` : messageOf(cause);
      throw new ConnectionError(`cannot connect to ${address}: ${reason}`, { cause });
    }
  }

  private constructor(
    socket: Socket,
    address: string,
    timeoutMs: number,
    encoding: BufferEncoding,
  ) {
    this.socket = socket;
    this.address = address;
    this.timeoutMs = timeoutMs;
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

  /** Sends a line, which must hold no line ending, and gives the lines of its reply. */
  send(line: string, replyLength: ReplyLength, waitMs: number = 0): Promise<string[]> {
    if (this.refusal) return Promise.reject(this.refusal);
    return new Promise((resolve, reject) => {
      const request: Request = { replyLength, waitMs, resolve, reject, next: undefined };
      if (this.newest) this.newest.next = request;
      else this.oldest = request;
      this.newest = request;
      // All the calls of one tick share a write.
      if (this.unsent === "") process.nextTick(() => this.flush());
      this.unsent += `${line}\r\n`;
    });
  }

  /** Refuses further lines, waits for the replies that are due, and disconnects. */
  async close(): Promise<void> {
    this.refusal ??= new ConnectionError(`the connection to ${this.address} is closed`);
    if (this.oldest === undefined) this.socket.destroy();
    await this.ended;
  }

  /** As `close`, but tells the server, which then answers a command that waits at once. */
  halfClose(): void {
    void this.close();
    if (this.oldest === undefined) return;
    this.oldest.waitMs = 0;
    this.flush();
    this.restartTimer();
    this.socket.end();
  }

  /** The reply is not repeated, since a strange server may echo what it got. */
  private async authenticate(password: string): Promise<void> {
    const line = Buffer.from(`AUTH ${password}`).toString(this.encoding);
    const [reply] = await this.send(line, () => 1);
    if (reply.startsWith("-Too many connections")) throw new Error("it has too many connections");
    if (reply !== "+OK") throw new Error("the server refused the password");
  }

  private flush(): void {
    const text = this.unsent;
    this.unsent = "";
    if (!this.socket.writable) return;
    this.socket.write(text, this.encoding);
    if (this.timer === undefined) this.restartTimer();
  }

  private restartTimer(): void {
    const limitMs = Math.min(this.timeoutMs + (this.oldest?.waitMs ?? 0), LONGEST_TIMER_MS);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.checkForSilence(), limitMs);
  }

  /** Reads once more first: a reply may be waiting, if it was this process that was busy. */
  private checkForSilence(): void {
    const seen = this.repliesSeen;
    setImmediate(() => {
      if (this.repliesSeen === seen) this.fail(`timed out after ${this.timeoutMs} ms`);
    });
  }

  private receive(chunk: Buffer): void {
    const { lines, socket } = this;
    const seen = this.repliesSeen;
    lines.feed(chunk);
    while (!socket.destroyed && lines.advance()) {
      if (lines.tooLong) this.fail("the server sent too long a line");
      else this.receiveLine(lines.bytes.toString(this.encoding, lines.start, lines.end));
    }
    if (this.oldest === undefined) {
      clearTimeout(this.timer);
      this.timer = undefined;
      if (this.refusal) socket.destroy();
    } else if (this.repliesSeen > seen) {
      this.restartTimer();
    }
  }

  private receiveLine(line: string): void {
    const request = this.oldest;
    if (this.reply.length === 0) this.replyLength = request?.replyLength(line) ?? 0;
    if (request === undefined || this.replyLength === 0) {
      this.fail(`the server unexpectedly sent ${describe(line)}`);
      return;
    }
    if (this.reply.push(line) < this.replyLength) return;
    request.resolve(this.reply);
    this.reply = [];
    this.repliesSeen++;
    this.oldest = request.next;
    if (this.oldest === undefined) this.newest = undefined;
  }

  private fail(reason: string, cause?: Error): ConnectionError {
    const message = `lost the connection to ${this.address}: ${reason}`;
    this.refusal ??= new ConnectionError(message, { cause });
    const error = new ConnectionError(`${message}; the command may or may not have run`, { cause });
    for (let request = this.oldest; request; request = request.next) request.reject(error);
    this.oldest = this.newest = undefined;
    clearTimeout(this.timer);
    this.socket.destroy();
    return this.refusal;
  }
}
