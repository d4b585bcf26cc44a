import { DIALECTS } from "../wire/dialects.ts";

/** How many lines a reply has, judging by its first; 0 if that cannot start the reply. */
export type ReplyLength = (firstLine: string) => number;

export const UNKNOWN_COMMAND: string = DIALECTS.pqueue.unknownCommand.trimEnd();

export interface Request {
  readonly line: string;
  /** Takes the place of `line` on a server that is too old to know it. */
  readonly olderLine: string | undefined;
  readonly replyLength: ReplyLength;
  /** How long the server may rightly keep the reply back. */
  waitMs: number;
  resolve(lines: string[]): void;
  reject(error: Error): void;
  next: Request | undefined;
}

/**
 * One connection's requests that have no reply yet, in order. The first request with an `olderLine`
 * is a probe, whose reply shows whether the server knows the newer command. Later requests stay
 * unsent until then, so that none overtakes the probe if it has to be sent again.
 */
export class Requests {
  oldest: Request | undefined = undefined;
  private newest: Request | undefined = undefined;
  private firstUnsent: Request | undefined = undefined;
  private probe: Request | undefined = undefined;
  private server: "unknown" | "older" | "current" = "unknown";

  get hasUnsent(): boolean {
    return this.firstUnsent !== undefined;
  }

  add(request: Request): void {
    if (this.newest) this.newest.next = request;
    else this.oldest = request;
    this.newest = request;
    this.firstUnsent ??= request;
  }

  /** The lines that may be sent now. */
  takeText(): string {
    let text = "";
    while (this.firstUnsent !== undefined && this.probe === undefined) {
      const { line, olderLine, next } = this.firstUnsent;
      if (olderLine !== undefined && this.server === "unknown") this.probe = this.firstUnsent;
      text += `${this.server === "older" ? (olderLine ?? line) : line}\r\n`;
      this.firstUnsent = next;
    }
    return text;
  }

  /**
   * Takes the reply to the oldest request. If that is a probe that the server did not know, it is
   * marked as unsent, to go again in its older form.
   */
  mustAskAgain(firstLine: string): boolean {
    const { probe } = this;
    if (probe !== this.oldest) return false;
    this.probe = undefined;
    if (firstLine.startsWith("+")) this.server = "current";
    if (firstLine !== UNKNOWN_COMMAND) return false;
    this.server = "older";
    this.firstUnsent = probe;
    return true;
  }

  resolveOldest(reply: string[]): void {
    const request = this.oldest as Request;
    request.resolve(reply);
    this.oldest = request.next;
    if (this.firstUnsent === request) this.firstUnsent = request.next;
    if (this.oldest === undefined) this.newest = undefined;
  }

  rejectAll(error: Error): void {
    for (let request = this.oldest; request; request = request.next) request.reject(error);
    this.oldest = this.newest = this.firstUnsent = this.probe = undefined;
  }
}
