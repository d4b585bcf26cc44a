import type { Lenient } from "../api/lenient.ts";
import type { Loose } from "../core/types.ts";
import type { QueueOptions } from "../index.ts";
import type { ComparedItems, Given, IfRecord, TypedComparator } from "../queues/inference.ts";
import { AsyncQueue as AsyncQueueClass } from "./async-queue.ts";

/** The overloads make types follow the options. */
export interface AsyncQueueConstructor {
  new <Item = never>(
    options: ComparedItems<Given<Item>, QueueOptions<Given<Item>>>,
  ): AsyncQueue<Item, Loose>;
  new <Item = number>(
    options: Lenient<QueueOptions<Item, bigint>> & { items: "u32" } & { scores: "i64" },
  ): AsyncQueue<Item, bigint>;
  new <Item = number, Score = number>(
    options: Lenient<QueueOptions<Item, Score>> & { items: "u32" },
  ): AsyncQueue<Item, Score>;
  new <Item = unknown>(
    options: Lenient<QueueOptions<Item, bigint>> & { scores: "i64" },
  ): AsyncQueue<Item, bigint>;
  new <Score, _Second, _Third>(
    options: TypedComparator<Score, QueueOptions>,
  ): IfRecord<Score, AsyncQueue<Score, Score>> & AsyncQueue<Loose, Score>;
  new <Item = unknown, Score = number>(
    options?: Lenient<QueueOptions<Item, Score>>,
  ): AsyncQueue<Item, Score>;

  /**
   * Restores what `toJSON` gave. Pass `compare` and `scoreOf` again in `options`. Each saved item is
   * replaced by `revive(item)`, which can turn plain data back into a class instance.
   */
  fromJSON<Item = unknown, Score = number>(
    json: unknown,
    options?: QueueOptions<Item, Score> & { revive?: ((item: Loose) => Item) | undefined },
  ): AsyncQueue<Item, Score>;
  // `ConstructorParameters` reads the last overload.
  new <Item = unknown, Score = number>(
    options?: QueueOptions<Item, Score>,
  ): AsyncQueue<Item, Score>;

  readonly prototype: AsyncQueue<Loose, Loose>;
}

/**
 * A `PriorityQueue` that can be awaited, with back-pressure, delays and leases. It takes the same
 * options, and ready, delayed and leased entries all count towards `maxSize`.
 *
 * @example
 * const jobs = new AsyncQueue<string>({ maxSize: 10_000 });
 * jobs.push("resize", 10);
 * jobs.push("retry", 50, { delayMs: 2000 });
 * for await (const [job] of jobs) await run(job);
 */
export const AsyncQueue = AsyncQueueClass as AsyncQueueConstructor;
export interface AsyncQueue<Item = unknown, Score = number> extends AsyncQueueClass<Item, Score> {}
