import { type JobSource, parseTaken, type Taken } from "../../remote/job-calls.ts";
import type { LeaseTerms } from "../../waiting/options.ts";
import type { Counts, EntryState, ListedEntry } from "../../waiting/states.ts";
import { BAD_SCORE } from "../wire/dialects.ts";
import { AfterCloseLink } from "./after-close-link.ts";
import type { ClientConnection } from "./connection.ts";
import { ClientLink } from "./link.ts";
import type { ClientSettings } from "./options.ts";
import {
  COUNTS_REPLY,
  ENTRY_REPLY,
  FOUND_REPLY,
  LEASE_REPLY,
  LIST_REPLY,
  OK_REPLY,
  readNewerValue,
  readValue,
} from "./replies.ts";
import type { ReplyLength } from "./requests.ts";

/** A wait that is renewed goes behind the server's other waiters, so each wait is long. */
const LONGEST_WAIT_MS = 3_600_000;

/** The job commands. Replies come in order, so those that wait have a connection of their own. */
export class ClientSource implements JobSource {
  readonly main: ClientLink;
  private readonly forWaits: ClientLink;
  private readonly settings: ClientSettings;
  /** Settles leases once the queue is closed. */
  private afterClose: AfterCloseLink | undefined = undefined;

  constructor(settings: ClientSettings, connection: ClientConnection) {
    this.settings = settings;
    this.main = new ClientLink(settings, settings.reconnect, connection);
    this.forWaits = new ClientLink(settings, true);
    // Once the main connection is lost for good, a wait must not take an entry that cannot be
    // acknowledged.
    if (!settings.reconnect) void connection.ended.then(() => this.forWaits.abandon());
  }

  async set(item: string, score: bigint, delayMs: number): Promise<void> {
    const reply = await this.main.send(`SET ${item} ${score} ${delayMs}`, OK_REPLY);
    checkScoreTaken(score, reply);
    readValue(reply);
  }

  async setIfAbsent(item: string, score: bigint, delayMs: number): Promise<boolean> {
    const reply = await this.main.send(`SETNX ${item} ${score} ${delayMs}`, FOUND_REPLY);
    checkScoreTaken(score, reply);
    return readNewerValue("pushIfAbsent", reply) === "1";
  }

  async remove(item: string): Promise<boolean> {
    return readValue(await this.main.send(`REMOVE ${item}`, FOUND_REPLY)) === "1";
  }

  async takeNow(terms: LeaseTerms | undefined): Promise<Taken | undefined> {
    return readTaken(terms, await this.main.send(...taking(terms, 0)));
  }

  takeWithin(
    terms: LeaseTerms | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<Taken | undefined> {
    return this.forWaits.use(async (connection) => {
      if (stop.aborted || this.forWaits.isClosed) return undefined;
      const wholeMs = Math.min(Math.ceil(waitMs), LONGEST_WAIT_MS);
      // The server then answers at once, and an entry that was on its way still arrives.
      const endWait = (): void => connection.halfClose();
      stop.addEventListener("abort", endWait);
      try {
        const [line, replyLength, olderLine] = taking(terms, wholeMs);
        return readTaken(terms, await connection.send(line, replyLength, wholeMs, olderLine));
      } finally {
        stop.removeEventListener("abort", endWait);
      }
    });
  }

  async ack(token: string): Promise<boolean> {
    return readValue(await this.settle(`ACK ${token}`)) === "1";
  }

  async release(token: string, delayMs: number): Promise<boolean> {
    return readValue(await this.settle(`RELEASE ${token} ${delayMs}`)) === "1";
  }

  async extend(token: string, leaseMs: number): Promise<boolean> {
    return readValue(await this.settle(`EXTEND ${token} ${leaseMs}`)) === "1";
  }

  async fail(token: string): Promise<boolean> {
    return readNewerValue("fail", await this.settle(`FAIL ${token}`)) === "1";
  }

  async counts(): Promise<Counts> {
    const text = readNewerValue("counts", await this.main.send("COUNTS", COUNTS_REPLY)) as string;
    const [ready, delayed, leased, dead] = text
      .split(" ")
      .map((pair) => Number(pair.split(":")[1]));
    return { ready, delayed, leased, dead };
  }

  async list(state: EntryState, limit: number): Promise<ListedEntry<string, bigint>[]> {
    const line = `LIST ${state} ${Math.min(limit, Number.MAX_SAFE_INTEGER)}`;
    const reply = await this.main.send(line, LIST_REPLY);
    readNewerValue("list", reply);
    return reply.slice(1).map((entry) => {
      const [item, score, attempts] = entry.slice(1).split(" ");
      return { item, score: BigInt(score), attempts: Number(attempts) };
    });
  }

  async revive(item: string): Promise<boolean> {
    return readNewerValue("revive", await this.main.send(`REVIVE ${item}`, FOUND_REPLY)) === "1";
  }

  async close(waitsEnded: Promise<void>): Promise<void> {
    const mainClosed = this.main.close();
    this.afterClose ??= new AfterCloseLink(this.settings, mainClosed);
    await Promise.all([mainClosed, waitsEnded]);
    await this.forWaits.close();
  }

  private settle(line: string): Promise<string[]> {
    return (this.afterClose ?? this.main).send(line, FOUND_REPLY);
  }
}

function checkScoreTaken(score: bigint, [line]: string[]): void {
  if (line !== BAD_SCORE.trimEnd()) return;
  throw new RangeError(`score ${score} is out of the server's range`);
}

/** `LEASE` can stand in for a `CLAIM` with no limit, though it does not tell the attempts. */
function taking(
  terms: LeaseTerms | undefined,
  waitMs: number,
): [line: string, ReplyLength, olderLine?: string] {
  if (terms === undefined) return [`TAKE ${waitMs}`, ENTRY_REPLY];
  const times = `${terms.leaseMs} ${waitMs}`;
  if (isLimited(terms)) return [`CLAIM ${times} ${terms.maxAttempts}`, LEASE_REPLY];
  return [`CLAIM ${times}`, LEASE_REPLY, `LEASE ${times}`];
}

function readTaken(terms: LeaseTerms | undefined, reply: string[]): Taken | undefined {
  return parseTaken(isLimited(terms) ? readNewerValue("maxAttempts", reply) : readValue(reply));
}

function isLimited(terms: LeaseTerms | undefined): boolean {
  return terms !== undefined && terms.maxAttempts !== Infinity;
}
