import type { Comparator, EngineName, Order } from "../engine/engine.ts";
import type { Loose } from "./types.ts";

export type ItemsOption = "any" | "u32";
export type Ties = "fifo" | "lifo";
export type ScoresOption = "f64" | "u32" | "i64";

/** The options that the heaps, the queues, `TopN` and `MedianHeap` all take. */
export interface ScoreOptions<Score = number> {
  /** `"f64"` (default): every number but NaN. `"u32"`: integers from 0 to 2³²−1. `"i64"`: bigints. */
  scores?: (number extends Score ? "f64" | "u32" : never) | (bigint extends Score ? "i64" : never);
  /** Orders scores of any type, ascending as for `sort`. Runs on the JS engine. */
  compare?: Comparator<Score>;
  /** Room to reserve at the start. The queue still grows. */
  capacity?: number;
  /**
   * `"auto"` (default) begins in JS and moves to WASM once the queue is large or busy, where WASM
   * can start. `"wasm"` uses WASM from the first entry, and throws if it cannot start.
   */
  engine?: EngineName | "auto";
}

export interface TopNOptions<Item = unknown, Score = number> extends ScoreOptions<Score> {
  /** Which end comes first. The default is `"max"`: the highest score. */
  order?: Order;
  /**
   * `"any"` (default): every value but `undefined`, identified as a `Map` key is.
   * `"u32"`: integers from 0 to 2³²−1, which need no item table.
   */
  items?: number extends Item ? ItemsOption : "any";
  /** Gives the score when a call has none. Without it, the item is its own score. */
  scoreOf?: (item: Item) => Score;
}

export type TopIndicesOptions = Pick<TopNOptions, "order" | "engine">;

export interface QueueOptions<Item = unknown, Score = number> extends TopNOptions<Item, Score> {
  /** A new entry past this size throws `QueueFullError`. It reserves nothing. */
  maxSize?: number;
  /** Which of two equal scores comes first: `"fifo"` (default) the older, `"lifo"` the newer. */
  ties?: Ties;
}

export interface AddressableHeapOptions<Item = unknown, Score = number>
  extends QueueOptions<Item, Score> {
  /** Gives each entry a rank from −128 to 127. Among equal scores, the lower rank is first. */
  ranks?: boolean;
}

export interface ReviveOption<Item = unknown> {
  /** Replaces each saved item. JSON keeps only plain values, so use this to restore class instances. */
  revive?: (item: Loose) => Item;
}

export interface MedianOptions<Value = number> extends ScoreOptions<Value> {
  /** Keep only the latest so many values, and allow `shift()`. It may be `Infinity`. */
  window?: number;
  /** Keep at most so many values, by dropping extremes. The median may then be wrong by any amount. */
  limit?: number;
}

export type QuantileOptions = Pick<MedianOptions, "window" | "capacity" | "engine">;
