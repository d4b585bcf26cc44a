import type { Column, Order, ScoreType } from "./score-type.ts";
import type { UndoLog } from "./undo-log.ts";

export type { Order };
export type EngineName = "wasm" | "js";
export type Comparator<Score> = (a: Score, b: Score) => number;

/** How entries are ordered. */
export interface Ordering<Score> {
  readonly scoreType: ScoreType;
  readonly order: Order;
  /** Whether the newest of equal scores comes first. */
  readonly lifo: boolean;
  readonly compare: Comparator<Score> | undefined;
}

/** The kinds of engine. */
export const enum Tier {
  /** A winner tree in JS. */
  Js = 0,
  /** A winner tree on WASM. */
  Tree = 1,
  /** A bucket heap on WASM, which cannot find an entry again. */
  Buckets = 2,
}

/** What an engine is made from. */
export interface EngineHost<Score> extends UndoLog {
  /** Which engine to make now. */
  readonly tier: Tier;
  readonly settings: Ordering<Score>;
}

export type MakeEngine<Score, Made> = (
  host: EngineHost<Score>,
  capacity: number,
  ordering?: Ordering<Score>,
) => Made;

/** Entries as two lists of one length. */
export interface Columns<Score> {
  readonly ids: Uint32Array;
  readonly scores: Column<Score>;
}

/**
 * A priority queue of u32 ids. It trusts its caller: scores are valid, there is room for what is
 * pushed, and it is never asked for more entries than it has. Only growth and a comparator can
 * throw. Then a call on one entry changes nothing, and one on many has to be made `atomically`.
 */
export interface Engine<Score> {
  readonly size: number;
  readonly capacity: number;
  /** Raises the capacity. */
  grow(capacity: number): void;
  push(id: number, score: Score): void;
  peek(): number;
  peekScore(): Score;
  pop(): number;
  // Only where there is a faster way than one by one.
  pushMany?(entries: Columns<Score>): void;
  popMany?(count: number): Columns<Score>;
  /** Only where an entry can be found again, as it can with every comparator. */
  rewrite?(id: number, score: Score): void;
  /** The first entries in pop order, without taking them. */
  leading(count: number): Columns<Score>;
  unordered(): Columns<Score>;
  /** In an order in which pushing them gives this queue again. */
  inWriteOrder(): Columns<Score>;
  clear(): void;
  /** Makes a new engine of no capacity a copy of one of the same class and ordering. */
  copyFrom(source: this): void;
  dispose(): void;
}

/** An engine that can find its entries. An id is its entry's slot, and so below the capacity. */
export interface KeyedEngine<Score> extends Engine<Score> {
  /** It has no id from this one on, and one far past this is slow to push. */
  readonly opened: number;
  has(id: number): boolean;
  /** These three take an id that it has. */
  scoreAt(id: number): Score;
  rewrite(id: number, score: Score): void;
  remove(id: number): void;
}
