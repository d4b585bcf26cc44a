// Exports each class as an interface for its instances and a constant for its constructor. The
// constructor's overloads infer the type arguments from the options, which a class declaration cannot
// do. `Parameters` and similar types read only the last overload, so that one has the exact options.

import type { Lenient } from "../api/lenient.ts";
import type {
  AddressableHeapOptions,
  MedianOptions,
  QuantileOptions,
  QueueOptions,
  ReviveOption,
  TopNOptions,
} from "../core/options.ts";
import type { Loose } from "../core/types.ts";
import { AddressableHeap as AddressableHeapClass } from "./addressable-heap.ts";
import { DoubleEndedHeap as DoubleEndedHeapClass } from "./double-ended-heap.ts";
import { DoubleEndedQueue as DoubleEndedQueueClass } from "./double-ended-queue.ts";
import { Heap as HeapClass } from "./heap.ts";
import type { ComparedItems, Given, IfRecord, TypedComparator } from "./inference.ts";
import { MedianHeap as MedianHeapClass } from "./median-heap.ts";
import { PriorityQueue as PriorityQueueClass } from "./priority-queue.ts";
import { QuantileHeap as QuantileHeapClass } from "./quantile-heap.ts";
import { TopN as TopNClass } from "./top-n.ts";

interface Classes<Item, Score, Items = Loose> {
  Heap: Heap<Item, Score, Items>;
  AddressableHeap: AddressableHeap<Item, Score, Items>;
  PriorityQueue: PriorityQueue<Item, Score, Items>;
  DoubleEndedHeap: DoubleEndedHeap<Item, Score, Items>;
  DoubleEndedQueue: DoubleEndedQueue<Item, Score, Items>;
}

type OptionsOf<Name, Item = unknown, Score = number> = [Name] extends ["AddressableHeap"]
  ? AddressableHeapOptions<Item, Score>
  : QueueOptions<Item, Score>;

type U32Options<Name, Score> = Lenient<OptionsOf<Name, number, Score>> & {
  items: "u32";
  compare?: undefined;
};

/** The constructor and static methods of one of the heaps and queues. */
export interface QueueConstructor<Name extends keyof Classes<unknown, unknown>> {
  new (
    options: U32Options<Name, bigint> & { scores: "i64" },
  ): Classes<number, bigint, Uint32Array>[Name];
  new (options: U32Options<Name, number>): Classes<number, number, Uint32Array>[Name];
  new <Item = never>(
    options: ComparedItems<Given<Item>, OptionsOf<Name, Given<Item>>>,
  ): Classes<Item, Loose>[Name];
  new <Item = number>(
    options: Lenient<OptionsOf<Name, Item, bigint>> & { items: "u32" } & { scores: "i64" },
  ): Classes<Item, bigint>[Name];
  new <Item = number, Score = number>(
    options: Lenient<OptionsOf<Name, Item, Score>> & { items: "u32" },
  ): Classes<Item, Score>[Name];
  new <Item = unknown>(
    options: Lenient<OptionsOf<Name, Item, bigint>> & { scores: "i64" },
  ): Classes<Item, bigint>[Name];
  new <Score, _Second, _Third>(
    options: TypedComparator<Score, OptionsOf<Name>>,
  ): IfRecord<Score, Classes<Score, Score>[Name]> & Classes<Loose, Score>[Name];
  new <Item = unknown, Score = number>(
    options?: Lenient<OptionsOf<Name, Item, Score>>,
  ): Classes<Item, Score>[Name];
  new <Item = unknown, Score = number>(
    options?: OptionsOf<Name, Item, Score>,
  ): Classes<Item, Score>[Name];

  readonly prototype: Classes<Loose, Loose, Loose>[Name];

  /** Makes a queue of `[item, score]` entries, such as a `Map`'s or another queue's. */
  from<Item, Score = number>(
    entries: Iterable<readonly [Item, Score]>,
    options?: Lenient<OptionsOf<Name, Given<Item>, Given<Score>>>,
  ): Classes<Item, Score>[Name];
  from<Item, Score = number>(
    entries: Iterable<readonly [Item, Score]>,
    options?: OptionsOf<Name, Given<Item>, Given<Score>>,
  ): Classes<Item, Score>[Name];

  /**
   * Makes a queue of any iterable's items, scored by `scoreOf` or as themselves.
   *
   * @example Heap.fromItems(tasks, { order: "min", scoreOf: (task) => task.due });
   */
  fromItems<Item, Score = number>(
    items: Iterable<Item>,
    options: Lenient<OptionsOf<Name, Given<Item>, Score>> & { scoreOf: (item: Item) => Score },
  ): Classes<Item, Score>[Name];
  fromItems<Item>(
    items: Iterable<Item>,
    options?: Lenient<OptionsOf<Name, Given<Item>, Given<Item>>>,
  ): Classes<Item, Item>[Name];
  fromItems<Item>(
    items: Iterable<Item>,
    options?: OptionsOf<Name, Given<Item>, Given<Item>>,
  ): Classes<Item, Item>[Name];

  /** Restores what `toJSON` gave. Pass `compare` and `scoreOf` again in `options`. */
  fromJSON<Item, Score = number>(
    value: unknown,
    options: Lenient<OptionsOf<Name, Item, Score>> & Required<ReviveOption<Item>>,
  ): Classes<Item, Score>[Name];
  fromJSON<Score, _Second, _Third>(
    value: unknown,
    options: TypedComparator<Score, OptionsOf<Name>>,
  ): IfRecord<Score, Classes<Score, Score>[Name]> & Classes<Loose, Score>[Name];
  fromJSON<Item = unknown, Score = number>(
    value: unknown,
    options?: Lenient<OptionsOf<Name, Item, Score> & ReviveOption<Item>>,
  ): Classes<Item, Score>[Name];
  fromJSON<Item = unknown, Score = number>(
    value: unknown,
    options?: OptionsOf<Name, Item, Score>,
  ): Classes<Item, Score>[Name];

  /** Restores what `toBytes` gave. The entries are saved in order, so it need not sort them. */
  fromBytes<Score extends number | bigint = number>(
    bytes: Uint8Array | ArrayBuffer,
    options?: Lenient<OptionsOf<Name, number, Score>>,
  ): Classes<number, Score, Uint32Array>[Name];
  fromBytes<Score extends number | bigint = number>(
    bytes: Uint8Array | ArrayBuffer,
    options?: OptionsOf<Name, number, Score>,
  ): Classes<number, Score, Uint32Array>[Name];
}

export interface TopNConstructor {
  new <Item = never>(
    limit: number,
    options: ComparedItems<Given<Item>, TopNOptions<Given<Item>>>,
  ): TopN<Item, Loose>;
  new <Item = number>(
    limit: number,
    options: Lenient<TopNOptions<Item, bigint>> & { items: "u32" } & { scores: "i64" },
  ): TopN<Item, bigint>;
  new <Item = number, Score = number>(
    limit: number,
    options: Lenient<TopNOptions<Item, Score>> & { items: "u32" },
  ): TopN<Item, Score>;
  new <Item = unknown>(
    limit: number,
    options: Lenient<TopNOptions<Item, bigint>> & { scores: "i64" },
  ): TopN<Item, bigint>;
  new <Score, _Second, _Third>(
    limit: number,
    options: TypedComparator<Score, TopNOptions>,
  ): IfRecord<Score, TopN<Score, Score>> & TopN<Loose, Score>;
  new <Item = unknown, Score = number>(
    limit: number,
    options?: Lenient<TopNOptions<Item, Score>>,
  ): TopN<Item, Score>;
  new <Item = unknown, Score = number>(
    limit: number,
    options?: TopNOptions<Item, Score>,
  ): TopN<Item, Score>;

  readonly prototype: TopN<Loose, Loose>;
}

export interface MedianHeapConstructor {
  new (options: Lenient<MedianOptions<bigint>> & { scores: "i64" }): MedianHeap<bigint>;
  new <Value = number>(options?: Lenient<MedianOptions<Value>>): MedianHeap<Value>;
  new <Value = number>(options?: MedianOptions<Value>): MedianHeap<Value>;

  readonly prototype: MedianHeap<Loose>;
}

export interface QuantileHeapConstructor {
  new (q: number, options?: Lenient<QuantileOptions>): QuantileHeap;
  new (q: number, options?: QuantileOptions): QuantileHeap;

  readonly prototype: QuantileHeap;
}

/**
 * A plain heap: it takes duplicates, and cannot find an entry again. The highest score is
 * first unless `order` is `"min"`, and ties are first in, first out unless `ties` is `"lifo"`.
 *
 * @example
 * const tasks = new Heap<Task>({ order: "min", scoreOf: (task) => task.due });
 * tasks.push({ name: "flush", due: 1500 });
 * tasks.pop();
 */
export const Heap = HeapClass as QueueConstructor<"Heap">;
export interface Heap<Item = unknown, Score = number, Items = Loose>
  extends HeapClass<Item, Score, Items> {}

/**
 * A heap whose entries can be moved and cancelled, by the handle that `push` gives. It takes
 * duplicates, and never hashes an item.
 *
 * @example
 * const events = new AddressableHeap<() => void>({ order: "min" });
 * const timeout = events.push(giveUp, 30);
 * events.change(timeout, 45);
 * events.remove(timeout);
 */
export const AddressableHeap = AddressableHeapClass as QueueConstructor<"AddressableHeap">;
export interface AddressableHeap<Item = unknown, Score = number, Items = Loose>
  extends AddressableHeapClass<Item, Score, Items> {}

/**
 * A queue that holds each item once, and whose scores can be added to and changed. The highest
 * score is first unless `order` is `"min"`, and ties are first in, first out.
 *
 * @example
 * const jobs = new PriorityQueue<string>();
 * jobs.update("resize", 10);
 * jobs.update("email", 20);
 * jobs.update("resize", 15); // adds: now 25
 * jobs.pop(); // "resize"
 */
export const PriorityQueue = PriorityQueueClass as QueueConstructor<"PriorityQueue">;
export interface PriorityQueue<Item = unknown, Score = number, Items = Loose>
  extends PriorityQueueClass<Item, Score, Items> {}

/**
 * A `Heap` that can be read and popped at both ends, in O(log n). `order` picks the end of `pop`.
 *
 * @example
 * const prices = DoubleEndedHeap.fromItems([12, 7, 30]);
 * prices.popMin(); // 7
 * prices.popMax(); // 30
 */
export const DoubleEndedHeap = DoubleEndedHeapClass as QueueConstructor<"DoubleEndedHeap">;
export interface DoubleEndedHeap<Item = unknown, Score = number, Items = Loose>
  extends DoubleEndedHeapClass<Item, Score, Items> {}

/**
 * A `PriorityQueue` that can be read and popped at both ends. `order` picks the end of `pop`.
 *
 * @example
 * const cache = new DoubleEndedQueue<string>();
 * cache.update("hot", 9);
 * cache.update("cold", 1);
 * cache.popMin(); // "cold"
 */
export const DoubleEndedQueue = DoubleEndedQueueClass as QueueConstructor<"DoubleEndedQueue">;
export interface DoubleEndedQueue<Item = unknown, Score = number, Items = Loose>
  extends DoubleEndedQueueClass<Item, Score, Items> {}

/**
 * Keeps the `limit` entries of a stream that would pop first. On a tie the earlier one stays.
 *
 * @example
 * const slowest = new TopN<string>(10);
 * slowest.push("/search", 480);
 * [...slowest]; // [["/search", 480]]
 */
export const TopN = TopNClass as TopNConstructor;
export interface TopN<Item = unknown, Score = number> extends TopNClass<Item, Score> {}

/**
 * A running median, of all values or of a sliding window.
 *
 * @example
 * const latency = new MedianHeap({ window: 1000 });
 * latency.pushMany([12, 7, 30]);
 * latency.median(); // 12
 */
export const MedianHeap = MedianHeapClass as MedianHeapConstructor;
export interface MedianHeap<Value = number> extends MedianHeapClass<Value> {}

/**
 * One exact running quantile `q`, from 0 to 1, of all values or of a sliding window.
 *
 * @example
 * const latency = new QuantileHeap(0.75, { window: 1000 });
 * latency.pushMany([12, 7, 30]);
 * latency.quantile(); // 21
 */
export const QuantileHeap = QuantileHeapClass as QuantileHeapConstructor;
export interface QuantileHeap extends QuantileHeapClass {}
