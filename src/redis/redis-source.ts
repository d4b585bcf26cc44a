import { randomBytes, randomUUID } from "node:crypto";
import { describe } from "../api/errors.ts";
import { type JobSource, parseTaken, type Taken } from "../remote/job-calls.ts";
import { markFailure } from "../waiting/failures.ts";
import { nextTurn, refusingLater } from "../waiting/next-turn.ts";
import type { LeaseTerms } from "../waiting/options.ts";
import { type Counts, deadNote, type EntryState, type ListedEntry } from "../waiting/states.ts";
import { Batcher } from "./batcher.ts";
import type { Driver } from "./driver.ts";
import { forRead, RedisQueueError } from "./error.ts";
import { MAX_EXACT, NOTIFICATIONS_KEY } from "./layout.ts";
import { NotificationChannel } from "./notification-channel.ts";
import type { RedisQueueOptions } from "./options.ts";
import { type Call, LEASE_CALLS, LONGEST_WAIT_MS, READS, Reply, type Terms } from "./protocol.ts";
import { ScriptRunner } from "./script-runner.ts";
import { WakeSchedule } from "./wake-schedule.ts";

/** Work that was begun before `close()` can still be finished. */
const AFTER_CLOSE = new Set<Call[0]>([...LEASE_CALLS, "leave"]);

/** A line of a list. An item that another program wrote may have line breaks of its own. */
const LISTED = /(.*?) (-?\d+) (\d+)(?:\n|$)/gsy;

/** The implementation of `RedisQueue`: sends calls to the script, and waits for notifications. */
export class RedisSource implements JobSource {
  readonly #maxSize: number;
  readonly #runner: ScriptRunner;
  readonly #batcher: Batcher;
  readonly #notifications: NotificationChannel;
  /** This object's name in the queue's `waiters` key. */
  readonly #waiter: string = randomBytes(9).toString("base64url");
  #isClosed = false;

  constructor(driver: Driver, keys: string[], options: Required<RedisQueueOptions>) {
    this.#runner = new ScriptRunner(driver, keys, options, () => this.#batcher.keepCalls());
    this.#maxSize = options.maxSize;
    this.#batcher = new Batcher((words) => this.#runner.run(words));
    this.#notifications = new NotificationChannel(
      driver,
      keys[NOTIFICATIONS_KEY],
      options.timeoutMs,
    );
  }

  /** Gives the reply, unless that is a refusal. */
  async submit(call: Call): Promise<string> {
    if (this.#isClosed && !AFTER_CLOSE.has(call[0])) {
      await nextTurn();
      throw markFailure(new RedisQueueError("The queue is closed", false), "closed");
    }
    let reply: string;
    try {
      reply = await this.#batcher.submit(call);
    } catch (error) {
      throw READS.includes(call[0]) ? forRead(error) : error;
    }
    if (reply[0] === Reply.full) {
      const note = deadNote(Number(reply.slice(1)));
      throw new RedisQueueError(`Queue is full: the entry limit is ${this.#maxSize}${note}`, false);
    }
    if (reply[0] === Reply.refused) {
      throw new RedisQueueError(`Redis refused the call: ${reply.slice(1)}`, false);
    }
    return reply;
  }

  async update(item: string, amount: bigint): Promise<void> {
    const half = amount / 2n;
    const reply = await this.submit(["update", item, `${half}`, `${amount - half}`]);
    if (reply[0] !== Reply.outOfRange) return;
    throw new RangeError(
      `amount ${amount} would take the score of ${describe(item)} to ` +
        `${BigInt(reply.slice(1)) + amount}; Redis holds -${MAX_EXACT} to ${MAX_EXACT}`,
    );
  }

  async set(item: string, score: bigint, delayMs: number): Promise<void> {
    await refusingLater(() => this.#submitJob(["set", item, scoreWord(score), `${delayMs}`]));
  }

  setIfAbsent(item: string, score: bigint, delayMs: number): Promise<boolean> {
    return refusingLater(() => this.#finds(["setnx", item, scoreWord(score), `${delayMs}`]));
  }

  remove(item: string): Promise<boolean> {
    return this.#finds(["remove", item]);
  }

  async takeNow(terms: LeaseTerms | undefined): Promise<Taken | undefined> {
    return parseTaken(textOf(await this.#submitJob(["take", ...wordsOf(terms)])));
  }

  async takeWithin(
    terms: LeaseTerms | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<Taken | undefined> {
    const stayMs = Math.ceil(Math.min(waitMs, LONGEST_WAIT_MS));
    const deadline = performance.now() + stayMs;
    const reply = await this.#submitJob(["listen", ...wordsOf(terms), this.#waiter, `${stayMs}`]);
    if (reply[0] !== Reply.later) return parseTaken(textOf(reply));
    const [position, redisTime, due] = reply.slice(1).split(" ");
    const wakeSchedule = new WakeSchedule(this.#waiter, deadline, Number(redisTime), Number(due));
    try {
      if (!stop.aborted) await this.#notifications.wait(position, wakeSchedule, stop);
    } finally {
      // If this fails and we are named for an entry, a backup waiter takes it a moment later.
      if (stop.aborted) this.submit(["leave", this.#waiter]).catch(() => {});
    }
    return undefined;
  }

  ack(token: string): Promise<boolean> {
    return this.#finds(["ack", token]);
  }

  release(token: string, delayMs: number): Promise<boolean> {
    return this.#finds(["release", token, `${delayMs}`]);
  }

  extend(token: string, leaseMs: number): Promise<boolean> {
    return this.#finds(["extend", token, `${leaseMs}`]);
  }

  fail(token: string): Promise<boolean> {
    return this.#finds(["fail", token]);
  }

  revive(item: string): Promise<boolean> {
    return this.#finds(["revive", item]);
  }

  async counts(): Promise<Counts> {
    const reply = await this.submit(["counts"]);
    const [ready, delayed, leased, dead] = reply.slice(1).split(" ").map(Number);
    return { ready, delayed, leased, dead };
  }

  async list(state: EntryState, limit: number): Promise<ListedEntry<string, bigint>[]> {
    const text = (await this.submit(["list", state, `${Math.min(limit, MAX_EXACT)}`])).slice(1);
    return Array.from(text.matchAll(LISTED), ([, item, score, attempts]) => ({
      item,
      score: BigInt(score),
      attempts: Number(attempts),
    }));
  }

  async close(waitsEnded: Promise<void>): Promise<void> {
    this.#isClosed = true;
    await waitsEnded;
    this.#notifications.close();
    await Promise.all([this.#batcher.idle(), nextTurn()]);
  }

  #submitJob(call: Call): Promise<string> {
    this.#runner.needsAllKeys = true;
    return this.submit(call);
  }

  async #finds(call: Call): Promise<boolean> {
    return (await this.#submitJob(call)) !== Reply.none;
  }
}

function scoreWord(score: bigint): string {
  if (score >= -MAX_EXACT && score <= MAX_EXACT) return `${score}`;
  throw new RangeError(`score is ${score}; Redis holds -${MAX_EXACT} to ${MAX_EXACT}`);
}

function wordsOf(terms: LeaseTerms | undefined): Terms {
  if (terms === undefined) return ["0", "0", ""];
  return [`${terms.leaseMs}`, `${Math.min(terms.maxAttempts, MAX_EXACT)}`, randomUUID()];
}

export function textOf(reply: string): string | undefined {
  return reply === Reply.none ? undefined : reply.slice(1);
}
