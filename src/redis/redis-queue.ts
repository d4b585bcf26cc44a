import { stateOf } from "../api/hidden-state.ts";
import type { Lenient } from "../api/lenient.ts";
import { VERSION } from "../api/version.ts";
import { checkAmount, checkItem } from "../remote/checks.ts";
import { JobCalls, type JobState } from "../remote/job-calls.ts";
import type { JobQueueClient, RemoteQueueStats } from "../remote/remote-queue.ts";
import { refusingLater } from "../waiting/next-turn.ts";
import type { IoRedisLike, RedisClientLike } from "./client.ts";
import { driverFor } from "./driver-for.ts";
import { keysOf } from "./layout.ts";
import { type RedisQueueOptions, resolveOptions } from "./options.ts";
import { RedisSource, textOf } from "./redis-source.ts";

/**
 * An additive priority queue kept in Redis, shared by everyone who opens the same name.
 *
 * Each call is atomic, runs at most once, and takes effect in the order made. Scores are integers
 * within ±(2⁵³−1). Trouble with Redis rejects with a `RedisQueueError`.
 *
 * @example
 * const client = await createClient({ url }).on("error", console.error).connect();
 * const jobs = new RedisQueue(client, "jobs");
 * await jobs.update("resize", 10);
 * await jobs.next(); // "resize"
 */
export class RedisQueue extends JobCalls implements JobQueueClient {
  /** The name that the queue was opened with. */
  readonly name: string;

  /**
   * Sends nothing: the first update creates the queue.
   *
   * @param client From the `redis` or the `ioredis` package. The caller connects and closes it.
   * @param name Any non-empty string.
   */
  constructor(
    client: RedisClientLike | IoRedisLike,
    name: string,
    options?: Lenient<RedisQueueOptions>,
  );
  constructor(client: RedisClientLike | IoRedisLike, name: string, options?: RedisQueueOptions);
  constructor(
    client: RedisClientLike | IoRedisLike,
    name: string,
    options: Lenient<RedisQueueOptions> = {},
  ) {
    const source = new RedisSource(driverFor(client), keysOf(name), resolveOptions(options));
    super(source);
    this.name = name;
  }

  /**
   * Adds `amount` to the item's score, or inserts the item with it, behind its equals. A total
   * beyond ±(2⁵³−1) rejects with a `RangeError`. O(log n).
   */
  update(item: string, amount: bigint | number): Promise<void> {
    return refusingLater(() => sourceOf(this).update(checkItem(item), checkAmount(amount)));
  }

  /** Removes and gives the first item; `undefined` if there is none. O(log n). */
  async next(): Promise<string | undefined> {
    return textOf(await sourceOf(this).submit(["next"]));
  }

  /** Gives the first item and leaves it there; `undefined` if there is none. O(1). */
  async peek(): Promise<string | undefined> {
    return textOf(await sourceOf(this).submit(["peek"]));
  }

  /** Gives the item's score; `undefined` if it is not in the queue. O(1). */
  async score(item: string): Promise<bigint | undefined> {
    const reply = await refusingLater(() => sourceOf(this).submit(["score", checkItem(item)]));
    const score = textOf(reply);
    return score === undefined ? undefined : BigInt(score);
  }

  /**
   * Gives exact figures for the ready entries, whoever wrote them. `uptime` counts from its first
   * update, by Redis's clock, and `version` is that of this package. O(1).
   */
  async stats(): Promise<RemoteQueueStats> {
    const reply = await sourceOf(this).submit(["stats"]);
    const [uptime, updates, items, pools] = reply.slice(1).split(" ").map(Number);
    return { uptime, version: VERSION, updates, items, pools };
  }
}

function sourceOf(queue: RedisQueue): RedisSource {
  return stateOf<JobState<RedisSource>>(queue).source;
}
