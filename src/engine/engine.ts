import type { Column, ScoreType } from "./score-type.ts";

export type Order = "max" | "min";
export type EngineName = "wasm" | "js";
export type Comparator<Score> = (a: Score, b: Score) => number;

export interface EngineSettings<Score> {
  readonly scoreType: ScoreType;
  readonly order: Order;
  /** Whether an id is held once and can be found again. */
  readonly keyed: boolean;
  /** Turns the order of ties around. Keyed engines only. */
  readonly newestFirst: boolean;
  readonly capacity: number;
  readonly maxSize: number;
  readonly compare: Comparator<Score> | undefined;
}

/** Entries as two lists of one length. */
export interface Columns<Score> {
  readonly ids: Uint32Array;
  readonly scores: Column<Score>;
}

/**
 * A priority queue of u32 ids, ties first in, first out. It trusts its caller: scores are valid,
 * and it is never asked for more entries than it has. A call that throws changes nothing.
 */
export interface Engine<Score> {
  readonly name: EngineName;
  readonly settings: EngineSettings<Score>;
  readonly size: number;
  readonly capacity: number;
  /** Sets the capacity, to no less than the size. */
  resize(capacity: number): void;
  /** Grows if it has to. Gives the score that it replaced. */
  push(id: number, score: Score): Score | undefined;
  /** There must be room for the new entries. */
  pushMany(entries: Columns<Score>): void;
  peek(): number;
  peekScore(): Score;
  pop(): number;
  popMany(count: number): Columns<Score>;
  /** What `popMany` would give, without taking it. */
  leading(count: number): Columns<Score>;
  unordered(): Columns<Score>;
  clear(): void;
  /** Becomes a copy of an engine of the same class and settings. */
  copyFrom(source: this): void;
  /** Undoes all of `steps` if a comparator throws. Nothing else may fail inside it. */
  atomically<Result>(steps: () => Result): Result;
  dispose(): void;
}

export interface KeyedEngine<Score> extends Engine<Score> {
  score(id: number): Score | undefined;
  remove(id: number): Score | undefined;
}

/**
 * A short cut past the general calls, for the common case of a number in WASM. V8 inlines at most
 * 920 bytes of bytecode into a caller, and only where few classes have been seen, so a queue calls
 * these small methods from sites of their own.
 */
export interface FastHeap {
  /** Whether `append` may be called. */
  canAppend(): boolean;
  append(id: number, score: number): void;
  /** Whether `take` and `firstScore` may be called. */
  isReady(): boolean;
  /** Makes it ready, unless it is empty. Gives whether it did. */
  prepare(): boolean;
  take(): number;
  firstScore(): number;
}
