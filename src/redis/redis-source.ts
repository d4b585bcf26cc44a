import { randomUUID } from "node:crypto";
import { type JobSource, parseTaken, type Taken } from "../remote/job-calls.ts";
import type { LeaseTerms } from "../waiting/options.ts";
import { Batcher } from "./batcher.ts";
import { Bell } from "./bell.ts";
import type { Driver } from "./driver.ts";
import { RedisQueueError } from "./error.ts";
import { BELL, MAX_EXACT } from "./layout.ts";
import type { RedisQueueOptions } from "./options.ts";
import { type Call, Reply } from "./protocol.ts";
import { ScriptRunner } from "./script-runner.ts";

/** Behind `RedisQueue`: sends calls to the script, and waits for the bell. */
export class RedisSource implements JobSource {
  readonly #maxSize: number;
  readonly #runner: ScriptRunner;
  readonly #batcher: Batcher;
  readonly #bell: Bell;
  #isClosed = false;

  constructor(driver: Driver, keys: string[], options: Required<RedisQueueOptions>) {
    this.#runner = new ScriptRunner(driver, keys, options);
    this.#maxSize = options.maxSize;
    this.#batcher = new Batcher((words) => this.#runner.run(words));
    this.#bell = new Bell(driver, keys[BELL], options.timeoutMs);
  }

  /** Gives the reply, unless that is a refusal. */
  async submit(call: Call): Promise<string> {
    if (this.#isClosed) throw new RedisQueueError("The queue is closed", false);
    const reply = await this.#batcher.submit(call);
    if (reply === Reply.full) {
      throw new RedisQueueError(`Queue is full: the entry limit is ${this.#maxSize}`, false);
    }
    if (reply[0] === Reply.refused) {
      throw new RedisQueueError(`Redis refused the call: ${reply.slice(1)}`, false);
    }
    return reply;
  }

  async set(item: string, score: bigint, delayMs: number): Promise<void> {
    if (score > MAX_EXACT || score < -MAX_EXACT) {
      throw new RangeError(`score is ${score}; Redis holds -${MAX_EXACT} to ${MAX_EXACT}`);
    }
    await this.#submitJob(["set", item, `${score}`, `${delayMs}`]);
  }

  remove(item: string): Promise<boolean> {
    return this.#finds(["remove", item]);
  }

  async takeNow(terms: LeaseTerms | undefined): Promise<Taken | undefined> {
    const leaseMs = terms?.leaseMs ?? 0;
    return parseTaken(textOf(await this.#submitJob(["take", `${leaseMs}`, tokenFor(leaseMs)])));
  }

  async takeWithin(
    terms: LeaseTerms | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<Taken | undefined> {
    const leaseMs = terms?.leaseMs ?? 0;
    const deadline = performance.now() + waitMs;
    const reply = await this.#submitJob(["listen", `${leaseMs}`, tokenFor(leaseMs)]);
    if (reply[0] !== Reply.later) return parseTaken(textOf(reply));
    const [position, untilDue] = reply.slice(1).split(" ");
    const left = Math.min(deadline - performance.now(), Number(untilDue));
    if (left > 0 && !stop.aborted) await this.#bell.wait(position, left, stop);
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

  async close(waitsEnded: Promise<void>): Promise<void> {
    this.#isClosed = true;
    await Promise.all([waitsEnded, this.#batcher.idle()]);
    this.#bell.close();
  }

  #submitJob(call: Call): Promise<string> {
    this.#runner.needsAllKeys = true;
    return this.submit(call);
  }

  async #finds(call: Call): Promise<boolean> {
    return (await this.#submitJob(call)) !== Reply.none;
  }
}

function tokenFor(leaseMs: number): string {
  return leaseMs > 0 ? randomUUID() : "";
}

export function textOf(reply: string): string | undefined {
  return reply === Reply.none ? undefined : reply.slice(1);
}
