import { type JobSource, parseTaken, type Taken } from "../../remote/job-calls.ts";
import type { LeaseTerms } from "../../waiting/options.ts";
import { BAD_SCORE } from "../wire/dialects.ts";
import type { ClientConnection, ReplyLength } from "./connection.ts";
import { ClientLink } from "./link.ts";
import type { ClientSettings } from "./options.ts";
import { ENTRY_REPLY, FOUND_REPLY, LEASE_REPLY, OK_REPLY, readValue } from "./replies.ts";

/** Asking again loses a place among the server's waiters, so it is rare. */
const LONGEST_WAIT_MS = 3_600_000;

/** The job commands. Replies come in order, so those that wait have a connection of their own. */
export class ClientSource implements JobSource {
  readonly main: ClientLink;
  private readonly forWaits: ClientLink;

  constructor(settings: ClientSettings, connection: ClientConnection) {
    this.main = new ClientLink(settings, settings.reconnect, connection);
    this.forWaits = new ClientLink(settings, true);
    // Or a wait could take an entry that nothing could acknowledge.
    if (!settings.reconnect) void connection.ended.then(() => this.forWaits.abandon());
  }

  async set(item: string, score: bigint, delayMs: number): Promise<void> {
    const reply = await this.main.send(`SET ${item} ${score} ${delayMs}`, OK_REPLY);
    if (reply[0] === BAD_SCORE.trimEnd())
      throw new RangeError(`score ${score} is out of the server's range`);
    readValue(reply);
  }

  remove(item: string): Promise<boolean> {
    return this.finds(`REMOVE ${item}`);
  }

  async takeNow(terms: LeaseTerms | undefined): Promise<Taken | undefined> {
    const leaseMs = terms?.leaseMs ?? 0;
    return parseTaken(readValue(await this.main.send(...taking(leaseMs, 0))));
  }

  takeWithin(
    terms: LeaseTerms | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<Taken | undefined> {
    const leaseMs = terms?.leaseMs ?? 0;
    return this.forWaits.use(async (connection) => {
      if (stop.aborted || this.forWaits.isClosed) return undefined;
      const wholeMs = Math.min(Math.ceil(waitMs), LONGEST_WAIT_MS);
      // The server then answers at once, and an entry that was on its way still arrives.
      const endWait = (): void => connection.halfClose();
      stop.addEventListener("abort", endWait);
      try {
        return parseTaken(readValue(await connection.send(...taking(leaseMs, wholeMs), wholeMs)));
      } finally {
        stop.removeEventListener("abort", endWait);
      }
    });
  }

  ack(token: string): Promise<boolean> {
    return this.finds(`ACK ${token}`);
  }

  release(token: string, delayMs: number): Promise<boolean> {
    return this.finds(`RELEASE ${token} ${delayMs}`);
  }

  extend(token: string, leaseMs: number): Promise<boolean> {
    return this.finds(`EXTEND ${token} ${leaseMs}`);
  }

  async close(waitsEnded: Promise<void>): Promise<void> {
    await Promise.all([this.main.close(), waitsEnded]);
    await this.forWaits.close();
  }

  private async finds(line: string): Promise<boolean> {
    return readValue(await this.main.send(line, FOUND_REPLY)) === "1";
  }
}

function taking(leaseMs: number, waitMs: number): [line: string, ReplyLength] {
  return leaseMs > 0
    ? [`LEASE ${leaseMs} ${waitMs}`, LEASE_REPLY]
    : [`TAKE ${waitMs}`, ENTRY_REPLY];
}
