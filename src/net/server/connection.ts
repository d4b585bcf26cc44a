import type { Socket } from "node:net";
import { LineSplitter } from "../wire/line-splitter.ts";
import { formatAddress } from "../wire/sockets.ts";
import type { CommandHandler } from "./command-handler.ts";
import type { ListBudget } from "./list-budget.ts";
import type { ServerSettings } from "./options.ts";
import { ClientSession } from "./session.ts";

// A batch is what one client may do before the others get a turn. It also bounds the replies that
// wait for a client that does not read.
const BATCH_COMMANDS = 1024;
const BATCH_CHARACTERS = 64 * 1024;
/** Smaller, because the size of a remote queue's replies is not known until they have all come. */
const REMOTE_BATCH_COMMANDS = 128;
/** How long a client gets to take its last replies. */
const LINGER_MS = 1000;
/** How long a client may stay connected without sending the right password. */
const AUTH_TIMEOUT_MS = 60_000;
/**
 * Input is still read while a command waits, to notice a hang-up. This much unprocessed input ends
 * the wait.
 */
const MOST_BEHIND_A_WAIT = 256 * 1024;

/**
 * Sends `lastReplies` and closes. Input is read and dropped meanwhile, since closing with unread
 * input resets the connection, which can discard replies that are still on their way.
 */
export function hangUp(socket: Socket, lastReplies: string | Buffer = ""): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS);
  socket.once("close", () => clearTimeout(timer));
  if (!socket.writableEnded) socket.end(lastReplies);
  socket.resume();
}

/** Joins replies as bytes, since together they may be too long for a string. */
function joined(first: Buffer, later: string[]): Buffer {
  const length = later.reduce((sum, reply) => sum + Buffer.byteLength(reply), first.length);
  const bytes = Buffer.allocUnsafe(length);
  let at = first.copy(bytes);
  for (const reply of later) at += bytes.write(reply, at);
  return bytes;
}

/**
 * Serves one client: its commands in order, one write for each batch of replies. Replies that have
 * to wait do so as bytes, outside the JS heap, which many clients together could otherwise fill.
 */
export class ServerConnection {
  private readonly socket: Socket;
  private readonly settings: ServerSettings;
  private readonly warn: (text: string) => void;
  private readonly handler: CommandHandler;
  private readonly lists: ListBudget;
  private readonly lines: LineSplitter;
  private readonly session: ClientSession;
  /** Kept for the log, since a closed socket no longer knows it. */
  private readonly address: string;
  /** No command runs until something happens: the event loop's next turn, a drain or replies. */
  private waitingFor: "turn" | "drain" | "replies" | undefined;
  private inputEnded = false;
  private stopped = false;

  constructor(
    socket: Socket,
    handler: CommandHandler,
    lists: ListBudget,
    settings: ServerSettings,
    warn: (text: string) => void,
  ) {
    this.socket = socket;
    this.settings = settings;
    this.warn = warn;
    this.handler = handler;
    this.lists = lists;
    this.address = formatAddress(socket.remoteAddress ?? "?", socket.remotePort ?? 0);
    this.lines = new LineSplitter(settings.maxLineLength);
    this.session = new ClientSession(socket, handler, lists, settings, (text) => this.debug(text));
    const authTimer = this.session.isAuthenticated
      ? undefined
      : setTimeout(() => this.session.isAuthenticated || this.stop(), AUTH_TIMEOUT_MS);
    socket.on("data", (chunk: Buffer) => this.receive(chunk));
    socket.on("end", () => {
      this.inputEnded = true;
      // A client that has gone looks the same as one that has only half-closed.
      this.session.endAllWaits();
      if (this.waitingFor === undefined && !this.stopped) this.serveBatch();
    });
    socket.on("error", () => this.session.endAllWaits());
    socket.on("close", () => {
      clearTimeout(authTimer);
      lists.release(socket);
      this.session.endAllWaits();
      this.debug("closed");
    });
    this.debug("connected");
  }

  /** Runs no further command, and closes once those already run have their replies. */
  stop(): void {
    this.stopped = true;
    this.session.endAllWaits();
    if (this.waitingFor !== "replies") hangUp(this.socket);
  }

  private receive(chunk: Buffer): void {
    if (this.stopped) return;
    this.lines.feed(chunk);
    if (this.waitingFor === undefined) {
      this.serveBatch();
    } else if (this.session.isWaiting && this.isFlooded()) {
      this.session.endWait();
      this.socket.pause();
    }
  }

  private isFlooded(): boolean {
    return this.lines.restLength > MOST_BEHIND_A_WAIT;
  }

  private serveBatch(): void {
    const { lines, session } = this;
    const most = this.settings.queue === undefined ? BATCH_COMMANDS : REMOTE_BATCH_COMMANDS;
    let replies = "";
    /** The first answer that is a promise, and all the answers after it. */
    let later: (string | Promise<string>)[] | undefined;
    let isOver = false;
    for (let count = 1; !isOver && lines.advance(); count++) {
      const answer = session.answer(lines);
      if (later !== undefined) later.push(answer);
      else if (typeof answer === "string") replies += answer;
      else later = [answer];
      isOver = count === most || replies.length >= BATCH_CHARACTERS;
      isOver ||= session.isWaiting || session.closeReason !== undefined;
    }
    if (session.closeReason !== undefined) {
      this.stopped = true;
      this.warn(`closed the connection of ${this.address}, which sent ${session.closeReason}`);
    }
    // With no replies, do not wait for the journal. A half-read line would stay unread for as long
    // as other clients kept writing.
    const mustWait = later !== undefined || (replies !== "" && this.handler.unwritten);
    if (mustWait) void this.finishLater(Buffer.from(replies), later ?? []);
    else if (this.stopped) hangUp(this.socket, replies);
    else this.finishBatch(replies, isOver);
  }

  private async finishLater(first: Buffer, later: (string | Promise<string>)[]): Promise<void> {
    const { socket, session } = this;
    const waited = session.isWaiting ? later.pop() : undefined;
    this.waitingFor = "replies";
    if (waited === undefined || this.isFlooded()) socket.pause();
    else socket.resume();
    // While the socket is paused a hang-up would go unnoticed, so this wait is cut short too.
    const cutShort = waited && this.isFlooded() ? setTimeout(() => session.endWait()) : undefined;
    let replies = await this.onceWritten(first);
    if (later.length > 0) replies = joined(replies, await Promise.all(later.splice(0)));
    if (waited !== undefined) {
      if (replies.length > 0 && socket.writable) socket.write(replies);
      const reply = await waited;
      clearTimeout(cutShort);
      replies = await this.onceWritten(Buffer.from(reply));
      session.isWaiting = false;
    }
    this.waitingFor = undefined;
    if (this.stopped) hangUp(socket, replies);
    else this.finishBatch(replies, this.lines.hasRest);
  }

  /** If the journal fails after all, no reply would be true, so the client gets none. */
  private async onceWritten(replies: Buffer): Promise<Buffer> {
    if ((await this.handler.unwritten) === false) this.socket.destroy();
    return replies;
  }

  private finishBatch(replies: string | Buffer, mayHaveMore: boolean): void {
    const { socket } = this;
    if (!socket.writable) return;
    // Behind an unfinished write, the socket would keep a string as it is.
    const mustEncode = typeof replies === "string" && socket.writableLength > 0;
    if (replies.length > 0 && !socket.write(mustEncode ? Buffer.from(replies) : replies)) {
      this.pauseFor("drain");
      // "drain" can fire within this turn of the event loop, so also wait a turn, to let other
      // clients run.
      socket.once("drain", () => setImmediate(() => this.carryOn()));
      return;
    }
    this.lists.release(socket);
    if (mayHaveMore) {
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

  private pauseFor(reason: "turn" | "drain"): void {
    this.waitingFor = reason;
    this.socket.pause();
  }

  private carryOn(): void {
    this.lists.release(this.socket);
    this.waitingFor = undefined;
    if (!this.stopped && this.socket.writable) this.serveBatch();
  }

  private debug(text: string): void {
    this.settings.onDebug?.(`${this.address} ${text}`);
  }
}
