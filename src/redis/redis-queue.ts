import { describe } from "../errors.ts";
import {
  checkAmount,
  checkItem,
  type RemoteQueue,
  type RemoteQueueStats,
} from "../net/remote-queue.ts";
import { VERSION } from "../version.ts";
import { Batcher } from "./batcher.ts";
import { checkClient, type RedisClientLike } from "./client.ts";
import { RedisQueueError } from "./error.ts";
import { keysOf, MAX_EXACT } from "./layout.ts";
import { type RedisQueueOptions, resolveOptions } from "./options.ts";
import { runScript } from "./run-script.ts";
import { type Call, Reply } from "./script.ts";

/**
 * An additive priority queue kept in Redis, shared by everyone who opens the same name.
 *
 * Each call is atomic, runs at most once, and takes effect in the order made. Scores are integers
 * within ±(2⁵³−1). Trouble with Redis rejects with a {@link RedisQueueError}.
 *
 * @example
 * const client = await createClient({ url }).on("error", console.error).connect();
 * const jobs = new RedisQueue(client, "jobs");
 * await jobs.update("resize", 10);
 * await jobs.next(); // "resize"
 */
export class RedisQueue implements RemoteQueue {
  /** The name that the queue was opened with. */
  readonly name: string;
  readonly #maxSize: number;
  readonly #batcher: Batcher;
  #closed = false;

  /**
   * Sends nothing: the first update creates the queue.
   *
   * @param client A client or cluster of the `redis` package. The caller connects and closes it.
   * @param name Any non-empty string.
   */
  constructor(client: RedisClientLike, name: string, options: RedisQueueOptions = {}) {
    checkClient(client);
    const keys = keysOf(name);
    const { timeoutMs, maxSize } = resolveOptions(options);
    this.name = name;
    this.#maxSize = maxSize;
    this.#batcher = new Batcher((words) =>
      runScript(client, { keys, arguments: [`${maxSize}`, ...words] }, timeoutMs),
    );
  }

  /**
   * Adds `amount` to the item's score, or inserts the item with it, behind its equals. A total
   * beyond ±(2⁵³−1) rejects with a `RangeError`. O(log n).
   */
  async update(item: string, amount: bigint | number): Promise<void> {
    checkItem(item);
    const delta = checkAmount(amount);
    const half = delta / 2n;
    const reply = await this.#submit(["update", item, `${half}`, `${delta - half}`]);
    switch (reply[0]) {
      case Reply.outOfRange:
        throw new RangeError(
          `amount ${delta} would take the score of ${describe(item)} to ` +
            `${BigInt(reply.slice(1)) + delta}; Redis holds -${MAX_EXACT} to ${MAX_EXACT}`,
        );
      case Reply.full:
        throw new RedisQueueError(`Queue is full: the entry limit is ${this.#maxSize}`, false);
      case Reply.refused:
        throw new RedisQueueError(`Redis refused the call: ${reply.slice(1)}`, false);
    }
  }

  /** Removes and gives the first item; `undefined` if there is none. O(log n). */
  async next(): Promise<string | undefined> {
    return textOf(await this.#submit(["next"]));
  }

  /** Gives the first item and leaves it there; `undefined` if there is none. O(1). */
  async peek(): Promise<string | undefined> {
    return textOf(await this.#submit(["peek"]));
  }

  /** Gives the item's score; `undefined` if it is not in the queue. O(1). */
  async score(item: string): Promise<bigint | undefined> {
    const score = textOf(await this.#submit(["score", checkItem(item)]));
    return score === undefined ? undefined : BigInt(score);
  }

  /**
   * Gives exact figures for the whole queue, whoever wrote to it. `uptime` counts from its first
   * update, by Redis's clock, and `version` is that of this package. O(1).
   */
  async stats(): Promise<RemoteQueueStats> {
    const reply = await this.#submit(["stats"]);
    const [uptime, updates, items, pools] = reply.slice(1).split(" ").map(Number);
    return { uptime, version: VERSION, updates, items, pools };
  }

  /** Waits for the calls already made; later calls reject. The entries and the client stay. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#batcher.idle();
  }

  #submit(call: Call): Promise<string> {
    if (this.#closed) throw new RedisQueueError("The queue is closed", false);
    return this.#batcher.submit(call);
  }
}

function textOf(reply: string): string | undefined {
  return reply === Reply.none ? undefined : reply.slice(1);
}
