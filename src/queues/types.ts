import type { DoubleEndedHeap } from "./double-ended-heap.ts";
import type { DoubleEndedQueue } from "./double-ended-queue.ts";
import type { HeapClass } from "./heap.ts";
import type { QueueOptions } from "./options.ts";
import type { PriorityQueueClass } from "./priority-queue.ts";

export type Entry<Item, Score = number> = [item: Item, score: Score];

/** A typed array where the queue's options allow one, otherwise a plain array. */
export type List<Value> = [Value] extends [number]
  ? Value[] | Uint32Array | Float64Array
  : [Value] extends [bigint]
    ? Value[] | BigInt64Array
    : Value[];

/** Entries as two lists of one length. */
export interface Batch<Item, Score = number> {
  items: List<Item>;
  scores: List<Score>;
}

export interface Update<Score = number> {
  /** The score before, or `undefined` if the item is new. */
  previous: Score | undefined;
  score: Score;
}

export interface Stats {
  /** Whole seconds since the queue was made. */
  uptime: number;
  /** The package version. */
  version: string;
  /** Successful `update` calls. */
  updates: number;
  /** Entries. */
  items: number;
  /** Distinct scores. */
  pools: number;
}

interface Classes<Item, Score> {
  Heap: HeapClass<Item, Score>;
  PriorityQueue: PriorityQueueClass<Item, Score>;
  DoubleEndedHeap: DoubleEndedHeap<Item, Score>;
  DoubleEndedQueue: DoubleEndedQueue<Item, Score>;
}

/** A class's constructor and static methods. The overloads make types follow the options. */
export interface QueueConstructor<Name extends keyof Classes<unknown, unknown>> {
  new <Item = number>(
    options: QueueOptions<Item, bigint> & { items: "u32" } & { scores: "i64" },
  ): Classes<Item, bigint>[Name];
  new <Item = number, Score = number>(
    options: QueueOptions<Item, Score> & { items: "u32" },
  ): Classes<Item, Score>[Name];
  new <Item = unknown>(
    options: QueueOptions<Item, bigint> & { scores: "i64" },
  ): Classes<Item, bigint>[Name];
  new <Item = unknown, Score = number>(
    options?: QueueOptions<Item, Score>,
  ): Classes<Item, Score>[Name];

  /** Makes a queue of `[item, score]` entries, such as a `Map`'s or another queue's. O(n). */
  from<Item, Score = number>(
    entries: Iterable<readonly [Item, Score]>,
    options?: QueueOptions<NoInfer<Item>, NoInfer<Score>>,
  ): Classes<Item, Score>[Name];

  /** Restores what `toJSON` gave. Pass `compare` and `scoreOf` again in `options`. O(n). */
  fromJSON<Item = unknown, Score = number>(
    value: unknown,
    options?: QueueOptions<Item, Score>,
  ): Classes<Item, Score>[Name];

  /** Restores what `toBytes` gave. O(n), with no sort. */
  fromBytes<Score extends number | bigint = number>(
    bytes: Uint8Array | ArrayBuffer,
    options?: QueueOptions<number, Score>,
  ): Classes<number, Score>[Name];
}
