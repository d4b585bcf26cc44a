import type { Socket } from "node:net";
import type { LineSplitter } from "../wire/line-splitter.ts";
import { forLog } from "../wire/printable.ts";
import { isHttp, isPassword } from "./access.ts";
import type { CommandHandler } from "./command-handler.ts";
import { type Command, CommandParser } from "./command-parser.ts";
import type { ListBudget } from "./list-budget.ts";
import type { ServerSettings } from "./options.ts";

const MAX_WRONG_PASSWORDS = 5;
const TOO_MANY_LISTS = "Too many long lists are being sent: try again, or ask for fewer entries";

/** What one client's lines mean: who may run them, and which of them wait. */
export class ClientSession {
  isAuthenticated: boolean;
  /** The last line's answer is a promise that may take long. */
  isWaiting = false;
  /** Set when the client has sent something that closes its connection. No further line may run. */
  closeReason: string | undefined = undefined;

  private readonly socket: Socket;
  private readonly handler: CommandHandler;
  private readonly lists: ListBudget;
  private readonly settings: ServerSettings;
  private readonly debug: (text: string) => void;
  private readonly parser: CommandParser;
  private waitStopper: AbortController | undefined = undefined;
  private mayWait = true;
  private wrongPasswords = 0;

  constructor(
    socket: Socket,
    handler: CommandHandler,
    lists: ListBudget,
    settings: ServerSettings,
    debug: (text: string) => void,
  ) {
    this.socket = socket;
    this.lists = lists;
    this.handler = handler;
    this.settings = settings;
    this.debug = debug;
    this.parser = new CommandParser(settings.dialect);
    this.isAuthenticated = settings.password === undefined;
  }

  /** Runs the current line. */
  answer(lines: LineSplitter): string | Promise<string> {
    const { bytes, start, end, tooLong } = lines;
    const { dialect, maxLineLength, onDebug } = this.settings;
    if (onDebug) this.log(lines);
    if (tooLong) return dialect.badLine(`Line too long: the limit is ${maxLineLength} bytes`);
    const command = this.parser.parse(bytes, start, end);
    const isRefused = typeof command === "string";
    if (isRefused && isHttp(bytes.toString("latin1", start, end)))
      this.closeReason = "an HTTP request, perhaps from a web page";
    if (!isRefused && command.verb === "auth") return this.authenticate(command.secret);
    if (!this.isAuthenticated) return dialect.trouble("Authentication required: send AUTH first");
    if (isRefused) return command;
    if (command.verb === "list") return this.endingBatch(this.list(command));
    if (command.waitMs === 0) return this.handler.answer(command, undefined);
    if (!this.mayWait) return dialect.value(undefined);
    this.waitStopper ??= new AbortController();
    return this.endingBatch(this.handler.answer(command, this.waitStopper.signal));
  }

  /** Ends the wait under way, if there is one, with no entry. */
  endWait(): void {
    this.waitStopper?.abort();
    this.waitStopper = undefined;
  }

  /** For a client that may have gone: from now on, a command that could wait takes nothing. */
  endAllWaits(): void {
    this.mayWait = false;
    this.endWait();
  }

  /** No later line runs before this answer has come: it may take long, or take much memory. */
  private endingBatch(answer: string | Promise<string>): string | Promise<string> {
    this.isWaiting = typeof answer !== "string";
    return answer;
  }

  private list(command: Command): string | Promise<string> {
    const { handler, lists, socket, settings } = this;
    const withinBudget = (reply: string): string =>
      lists.reserve(socket, reply) ? reply : settings.dialect.trouble(TOO_MANY_LISTS);
    if (settings.queue === undefined)
      return withinBudget(handler.answer(command, undefined) as string);
    // The parser reuses its command.
    const copy = { ...command };
    return lists.fetchSerially(async () => withinBudget(await handler.answer(copy, undefined)));
  }

  private authenticate(given: string): string {
    const { dialect, password } = this.settings;
    if (password === undefined || isPassword(given, password)) {
      this.isAuthenticated = true;
      return dialect.ok;
    }
    if (++this.wrongPasswords === MAX_WRONG_PASSWORDS)
      this.closeReason = "too many wrong passwords";
    return dialect.trouble("Invalid password");
  }

  private log({ bytes, start, end, tooLong }: LineSplitter): void {
    // It may be the password, with its command forgotten or misspelt.
    if (!this.isAuthenticated) this.debug("sent a line before it was admitted");
    else this.debug(tooLong ? "sent too long a line" : forLog(bytes.toString("utf8", start, end)));
  }
}
