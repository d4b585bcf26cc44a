import type { Column, Order, ScoreType } from "./score-type.ts";
import type { UndoLog } from "./undo-log.ts";
import type { Outcome } from "./write-rule.ts";

export type { Order };
export type EngineName = "wasm" | "js";
export type Comparator<Score> = (a: Score, b: Score) => number;
/** A boolean, as WASM takes and gives one. */
export type Flag = 0 | 1;

/** How entries are ordered. */
export interface Ordering<Score> {
  readonly scoreType: ScoreType;
  readonly order: Order;
  /** Whether the newest of equal scores comes first. */
  readonly lifo: boolean;
  /** Whether entries have a `Rank`. Only a single tree takes them. */
  readonly ranks?: boolean;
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

export const enum Capacity {
  /** A queue that reserves more is meant to last. It begins on WASM, and in no scratch region. */
  MostShortLived = 512,
}

export const enum State {
  Open = 0,
  /** The user's code is running. It may read the queue, but not change it. */
  InCallback = 1,
  Disposed = 2,
}

/** `None` means no entry. The bundler inlines an enum, but would turn a `const` into a variable. */
export const enum Id {
  None = -1,
}

/** What an engine is made from. An engine on WASM keeps no reference to it. */
export interface EngineHost<Score> extends UndoLog {
  /** Which engine to make now. */
  readonly tier: Tier;
  readonly settings: Ordering<Score>;
  state: State;
}

/** With `findsItems`, a tree on WASM takes u32 items as its ids. */
export type MakeEngine<Score, Made> = (
  host: EngineHost<Score>,
  capacity: number,
  findsItems?: boolean,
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
  /** Gives the entry's id. For `Id.None`, a tree chooses one: the slot that was freed last. */
  push(id: number, score: Score, rank?: number): number;
  peek(): number;
  peekScore(): Score;
  pop(): number;
  // Only where there is a faster way than one by one.
  pushMany?(entries: Columns<Score>): void;
  popMany?(count: number): Columns<Score>;
  /** The first entries in pop order, without taking them. */
  leading(count: number): Columns<Score>;
  unordered(): Columns<Score>;
  /** In an order in which pushing them gives this queue again. */
  inWriteOrder(): Columns<Score>;
  clear(): void;
  /** Makes a new engine of no capacity a copy of one of the same class and ordering. */
  copyFrom(source: this): void;
  dispose(): void;
  // Only on WASM. Each gives the engine itself if its scores are numbers.
  asFastTree?(): FastTree | undefined;
  asFastBuckets?(): FastBuckets;
}

/** A tree, which can find its entries. An id is a slot, unless it `findsItems`. */
export interface KeyedEngine<Score> extends Engine<Score> {
  /** The id's score, if the tree has it. */
  scoreAt(id: number): Score | undefined;
  /** `rewrite` and `remove` need an id that is present. With `findsItems`, `rewrite` also inserts. */
  rewrite(id: number, score: Score, rank?: number): void;
  remove(id: number): void;
  /**
   * Only for numbers in JS: allocates the slot, so that a push to it cannot fail. It gives `false`
   * instead if that would open many more slots than `size` entries need.
   */
  tryReserve?(slot: number, size: number): boolean;
  /** Only for a single tree in JS: the free slots, beginning with the one that is reused last. */
  freeSlots?(): number[];
  /** Only with `ranks`, for an id that it has. */
  rankAt?(id: number): number;
}

/**
 * The fast path of a tree on WASM. Each call is one call to the kernel, which checks the score and
 * the room itself. No bigint ever passes through, so V8 need not box a score.
 */
export interface FastTree {
  readonly size: number;
  /** Gives the new entry's slot. It is `Id.None` if none is free below `room`, or the score is not valid. */
  add(score: unknown, room: number, shiftedRank: number): number;
  /** It also declines an id that is no u32, and a value that is no number. `how` is a `Rule` plus a shifted rank. */
  write(id: unknown, value: unknown, how: number): Outcome;
  /** Whether it had the entry. */
  find(id: number, remove: Flag): Flag;
  /** The first entry's id, if there is one. */
  first(remove: Flag): number | undefined;
  /** The score that `write`, `find` or `first` last found, before any change. Other queues overwrite it. */
  foundScore(): number;
  /** How many writes there were since the last call of this. After a renumbering, only whether it is 0 holds. */
  takeWritten(): number;
}

/** The fast path of a bucket heap, which seldom has to call its kernel. */
export interface FastBuckets {
  readonly size: number;
  /** Writes the score if it is valid and there is room, for `append` to follow. */
  offer(score: unknown): boolean;
  append(id: number): void;
  /** Whether `firstId`, `firstScore` and `take` may be called without `prepare`. */
  isReady(): boolean;
  /** Gets ready, unless there is no entry. Gives whether it did. */
  prepare(): boolean;
  firstId(): number;
  firstScore(): number;
  take(): number;
}
