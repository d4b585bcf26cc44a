import type { Socket } from "node:net";
import type { CommandHandler } from "./command-handler.ts";
import { CommandParser } from "./command-parser.ts";
import { LineSplitter } from "./line-splitter.ts";
import { formatAddress } from "./options.ts";
import type { ServerSettings } from "./server-options.ts";

// A batch is what one client may do before the others get a turn. It also bounds the replies that
// wait for a client that does not read.
const BATCH_COMMANDS = 1024;
const BATCH_CHARACTERS = 64 * 1024;
/** Smaller, because the size of a remote queue's replies is not known until they have all come. */
const REMOTE_BATCH_COMMANDS = 128;
/** How long a client gets to take its last replies. */
const LINGER_MS = 1000;

/**
 * Sends `farewell` and closes. Input is read and dropped meanwhile, since closing with unread input
 * resets the connection, which can discard replies that are still on their way.
 */
export function hangUp(socket: Socket, farewell = ""): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS);
  socket.once("close", () => clearTimeout(timer));
  if (!socket.writableEnded) socket.end(farewell);
  socket.resume();
}

/** Serves one client: its commands in order, one write for each batch of replies. */
export class ServerConnection {
  private readonly socket: Socket;
  private readonly handler: CommandHandler;
  private readonly settings: ServerSettings;
  private readonly lines: LineSplitter;
  private readonly parser: CommandParser;
  /** Kept for the log, since a closed socket no longer knows it. */
  private address = "";
  /** Reading is paused until something happens: the event loop's next turn, a drain or replies. */
  private waitingFor: "turn" | "drain" | "replies" | undefined;
  private inputEnded = false;
  private stopped = false;

  constructor(socket: Socket, handler: CommandHandler, settings: ServerSettings) {
    this.socket = socket;
    this.handler = handler;
    this.settings = settings;
    this.lines = new LineSplitter(settings.maxLineLength);
    this.parser = new CommandParser(settings.dialect);
    socket.on("data", (chunk: Buffer) => {
      if (this.stopped) return;
      this.lines.feed(chunk);
      if (this.waitingFor === undefined) this.serveBatch();
    });
    socket.on("end", () => {
      this.inputEnded = true;
      if (this.waitingFor === undefined && !this.stopped) this.serveBatch();
    });
    if (settings.onDebug) {
      this.address = formatAddress(socket.remoteAddress ?? "?", socket.remotePort ?? 0);
      this.debug("connected");
      socket.on("close", () => this.debug("closed"));
    }
  }

  /** Runs no further command, and closes once those already run have their replies. */
  stop(): void {
    this.stopped = true;
    if (this.waitingFor !== "replies") hangUp(this.socket);
  }

  private serveBatch(): void {
    if (this.settings.queue === undefined) this.serveFromMemory();
    else void this.serveFromRemoteQueue();
  }

  private serveFromMemory(): void {
    let replies = "";
    let full = false;
    for (let count = 1; !full && this.lines.advance(); count++) {
      replies += this.answerLine() as string;
      full = count === BATCH_COMMANDS || replies.length >= BATCH_CHARACTERS;
    }
    this.finishBatch(replies, full);
  }

  private async serveFromRemoteQueue(): Promise<void> {
    const answers: (string | Promise<string>)[] = [];
    while (answers.length < REMOTE_BATCH_COMMANDS && this.lines.advance()) {
      answers.push(this.answerLine());
    }
    if (answers.length === 0) return this.finishBatch("", false);

    this.pauseFor("replies");
    const replies = (await Promise.all(answers)).join("");
    this.waitingFor = undefined;
    if (this.stopped) hangUp(this.socket, replies);
    else this.finishBatch(replies, this.lines.hasRest);
  }

  private answerLine(): string | Promise<string> {
    const { bytes, start, end, tooLong } = this.lines;
    const { dialect, maxLineLength, onDebug } = this.settings;
    if (onDebug) {
      this.debug(
        tooLong ? "sent too long a line" : JSON.stringify(bytes.toString("utf8", start, end)),
      );
    }
    if (tooLong) return dialect.badLine(`Line too long: the limit is ${maxLineLength} bytes`);
    const command = this.parser.parse(bytes, start, end);
    return typeof command === "string" ? command : this.handler.answer(command);
  }

  private finishBatch(replies: string, mayHaveMore: boolean): void {
    const { socket } = this;
    if (!socket.writable) return;
    if (replies !== "" && !socket.write(replies)) {
      this.pauseFor("drain");
      // A write that the kernel took whole drains within this turn, so the turn is given up too.
      socket.once("drain", () => setImmediate(() => this.carryOn()));
    } else if (mayHaveMore) {
      this.pauseFor("turn");
      setImmediate(() => this.carryOn());
    } else if (this.inputEnded) {
      // "UPDATE a 10" may be all that arrived of "UPDATE a 1000", so it must not run.
      const refusal = this.settings.dialect.badLine("The last line has no line ending");
      socket.end(this.lines.hasRest ? refusal : "");
    } else if (socket.isPaused()) {
      socket.resume();
    }
  }

  private pauseFor(reason: "turn" | "drain" | "replies"): void {
    this.waitingFor = reason;
    this.socket.pause();
  }

  private carryOn(): void {
    this.waitingFor = undefined;
    if (!this.stopped && this.socket.writable) this.serveBatch();
  }

  private debug(text: string): void {
    this.settings.onDebug?.(`${this.address} ${text}`);
  }
}
