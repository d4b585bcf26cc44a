import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../remote/errors.ts";
import { nextTurn } from "../waiting/next-turn.ts";
import { Countdown } from "./countdown.ts";
import type { Driver, ScriptInput } from "./driver.ts";
import { RedisQueueError, redisTrouble } from "./error.ts";
import { PLAIN_KEYS } from "./layout.ts";
import { loginRefusal, watchLogin } from "./login.ts";
import type { RedisQueueOptions } from "./options.ts";
import { BAD_KEYS, BEHIND, LATE, MORE_KEYS, PLAIN } from "./protocol.ts";
import { SCRIPT } from "./script.ts";

const SCRIPT_SHA1 = createHash("sha1").update(SCRIPT).digest("hex");

const MIGRATION_POLL_MS = 20;
/** Extra time for which replies are stored, in case Redis's clock jumps, as in a failover. */
const RECORD_MARGIN_MS = 5000;
const NO_NAME = ["", "", "", ""];

/** Error codes that Redis gives only before the script's first write. */
const REFUSALS = new Set([
  BAD_KEYS,
  "BUSY",
  "CLUSTERDOWN",
  "LOADING",
  "MASTERDOWN",
  "MISCONF",
  "MOVED",
  "NOAUTH",
  "NOPERM",
  "NOREPLICAS",
  "OOM",
  "READONLY",
  "WRONGTYPE",
]);

/** By client: what to add to `performance.now()` for Redis's time, erring low. */
const CLOCK_OFFSETS = new WeakMap<object, number>();

/** Runs one queue object's batches, each at most once. */
export class ScriptRunner {
  /**
   * Whether every run is given all the keys. With only the plain keys, calls keep working for most
   * of the time that a cluster takes to move the queue.
   */
  needsAllKeys: boolean;
  /** Whether the queue was last seen to exist, and to have only the plain keys. */
  #isPlain = false;
  readonly #driver: Driver;
  readonly #keys: string[];
  readonly #options: Required<RedisQueueOptions>;
  readonly #keepCalls: () => string[];
  /** Together with a batch's number, this lets the script recognise a batch that is sent again. */
  readonly #caller: string = randomUUID();
  #batches = 0;

  /** `keepCalls` gives the words to add to a batch each time that a backlog has put it off. */
  constructor(
    driver: Driver,
    keys: string[],
    options: Required<RedisQueueOptions>,
    keepCalls: () => string[],
  ) {
    this.#keepCalls = keepCalls;
    this.#driver = driver;
    this.#keys = keys;
    this.needsAllKeys = driver.mayResend;
    this.#options = options;
    watchLogin(driver.client);
  }

  /** Gives a reply for each call in `words`, or rejects with a `RedisQueueError`. */
  async run(words: string[]): Promise<string[]> {
    try {
      return await this.#runInTime(words);
    } catch (error) {
      // A client can fail with no I/O, and a caller that tries again must let it reconnect.
      await nextTurn();
      throw error;
    }
  }

  async #runInTime(words: string[]): Promise<string[]> {
    const state = this.#driver.state();
    if (state === "closed") {
      throw new RedisQueueError("The Redis client is closed: call its connect() first", false);
    }
    if (state === "not connected") {
      const refusal = loginRefusal(this.#driver.client);
      throw redisTrouble(`Redis is not connected${refusal ? `: ${refusal}` : ""}`, false);
    }

    const { timeoutMs } = this.#options;
    const withdrawal = new AbortController();
    return new Promise((resolve, reject) => {
      const countdown = new Countdown(timeoutMs, () => {
        reject(redisTrouble(`Redis did not answer within ${timeoutMs} ms`, true));
        // Withdraws a command that the client still holds, so that it cannot run much later.
        withdrawal.abort();
      });
      this.#send(words, countdown, withdrawal.signal)
        .finally(() => countdown.stop())
        .then(resolve, reject);
    });
  }

  /** Sends again only after an answer that says the calls did not start. */
  async #send(words: string[], countdown: Countdown, signal: AbortSignal): Promise<string[]> {
    const driver = this.#driver;
    this.#batches++;
    let sent = words;
    for (let isCached = true; ; ) {
      signal.throwIfAborted();
      const { deadline } = countdown;
      const lastStart = this.#toRedisTime(deadline);
      const keptUntil = lastStart + this.#options.timeoutMs + RECORD_MARGIN_MS;
      const input = this.#input(sent, lastStart, keptUntil);
      try {
        const answer = isCached
          ? driver.evalSha(SCRIPT_SHA1, input, signal)
          : driver.eval(SCRIPT, input, signal);
        const replies = ((await answer) as unknown[]).map(String);
        const [keys, redisTime] = (replies.pop() as string).split(" ");
        this.#isPlain = keys === PLAIN;
        if (driver.mayResend) this.#setClock(redisTime);
        return replies;
      } catch (cause) {
        signal.throwIfAborted();
        const [code, detail] = messageOf(cause).split(" ", 2);
        // A batch is late if our estimate of Redis's clock was wrong, or this process stalled
        // before sending it. It is safe to resend only while Redis would still have the replies of
        // a copy that ran.
        const wouldBeOnRecord = performance.now() < deadline || Number(detail) < keptUntil;
        if (code === "NOSCRIPT" && isCached) isCached = false;
        else if (code === MORE_KEYS) this.#isPlain = false;
        else if (code === BEHIND) {
          countdown.restart();
          sent = words.concat(this.#keepCalls());
        }
        // A cluster says this while the queue's keys are moving to another node.
        else if (code === "TRYAGAIN") await sleep(MIGRATION_POLL_MS);
        else if (code === LATE && wouldBeOnRecord) this.#setClock(detail);
        else throw this.#failure(code, cause);
      }
    }
  }

  #input(words: string[], lastStart: number, keptUntil: number): ScriptInput {
    const name = this.#driver.mayResend
      ? [this.#caller, `${this.#batches}`, `${lastStart}`, `${keptUntil}`]
      : NO_NAME;
    const keys = this.#isPlain && !this.needsAllKeys ? this.#keys.slice(0, PLAIN_KEYS) : this.#keys;
    return { keys, arguments: [`${this.#options.maxSize}`, ...name, ...words] };
  }

  #toRedisTime(time: number): number {
    const offset = CLOCK_OFFSETS.get(this.#driver.client) ?? Date.now() - performance.now();
    return Math.floor(time + offset);
  }

  #setClock(redisTime: string | undefined): void {
    CLOCK_OFFSETS.set(this.#driver.client, Number(redisTime) - performance.now());
  }

  #failure(code: string, cause: unknown): RedisQueueError {
    const isRefusal = REFUSALS.has(code);
    const problem = isRefusal ? "Redis refused the call" : "The Redis call failed";
    // With a client that resends, it may be the second sending that was refused.
    const mayHaveRun = !isRefusal || this.#driver.mayResend;
    return redisTrouble(`${problem}: ${messageOf(cause)}`, mayHaveRun, { cause });
  }
}
