import { once } from "node:events";
import { createConnection, type Socket } from "node:net";
import { checkOptionNames, describe } from "../errors.ts";
import { ConnectionError, messageOf } from "./errors.ts";
import { LineSplitter } from "./line-splitter.ts";
import {
  checkInteger,
  checkText,
  DEFAULT_HOST,
  DEFAULT_PORT,
  formatAddress,
  MAX_TIMER_MS,
} from "./options.ts";
import { SERVER_NUMBERS } from "./server-options.ts";

/** The options of `connect`. */
export interface ConnectOptions {
  /** Default `"127.0.0.1"`. */
  host?: string;
  /** Default 8002. */
  port?: number;
  /** The longest wait for the connection, and then for each next reply. Default 10,000. */
  timeoutMs?: number;
}

/** Longer than a server's wait for Redis, so that its error reply arrives first. */
export const DEFAULT_CLIENT_TIMEOUT_MS = 10_000;

/** How many lines a reply has, judging by its first; 0 if that cannot start the reply. */
export type ReplyLength = (firstLine: string) => number;

interface Request {
  replyLength: ReplyLength;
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
  private readonly lines = new LineSplitter(SERVER_NUMBERS.maxLineLength.max);
  private oldest: Request | undefined;
  private newest: Request | undefined;
  private reply: string[] = [];
  private replyLength = 0;
  private repliesSeen = 0;
  private unsent = "";
  private timer: NodeJS.Timeout | undefined;
  private refusal: ConnectionError | undefined;

  /** Connects. With the encoding `"latin1"`, lines are raw bytes, one a character. */
  static async open(options: ConnectOptions, encoding: BufferEncoding): Promise<ClientConnection> {
    checkOptionNames(options, ["host", "port", "timeoutMs"]);
    const { host = DEFAULT_HOST, port = DEFAULT_PORT } = options;
    const { timeoutMs = DEFAULT_CLIENT_TIMEOUT_MS } = options;
    const address = formatAddress(checkText("host", host), checkInteger("port", port, 1, 65535));
    const signal = AbortSignal.timeout(checkInteger("timeoutMs", timeoutMs, 1, MAX_TIMER_MS));
    const socket = createConnection({ host, port, noDelay: true });
    try {
      await once(socket, "connect", { signal });
    } catch (cause) {
      socket.destroy();
      const reason = signal.aborted ? `no answer in ${timeoutMs} ms` : messageOf(cause);
      throw new ConnectionError(`cannot connect to ${address}: ${reason}`, { cause });
    }
    return new ClientConnection(socket, address, timeoutMs, encoding);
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

  /** Sends a line, which must hold no line ending, and gives the lines of its reply. */
  send(line: string, replyLength: ReplyLength): Promise<string[]> {
    if (this.refusal) return Promise.reject(this.refusal);
    return new Promise((resolve, reject) => {
      const request: Request = { replyLength, resolve, reject, next: undefined };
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

  private flush(): void {
    const text = this.unsent;
    this.unsent = "";
    if (this.socket.destroyed) return;
    this.socket.write(text, this.encoding);
    this.timer ??= setTimeout(() => this.checkForSilence(), this.timeoutMs);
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
      this.timer?.refresh();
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
