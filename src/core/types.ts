export type Entry<Item, Score = number> = [item: Item, score: Score];

/** A typed array where the queue's options allow one, otherwise a plain array. */
export type List<Value> = Lists<Value>[ListKind<Value>];

interface Lists<Value> {
  numbers: Value[] | (InGenericCode<Value> & (Uint32Array | Float64Array));
  bigints: Value[] | (InGenericCode<Value> & BigInt64Array);
  others: Value[];
}

/**
 * Makes a typed array give `Value`s where that is a type parameter, and adds nothing otherwise. For a
 * known type the key is `any`; for a parameter, TypeScript assumes the branch that is not `any`. It
 * goes first in an intersection, since iteration takes the first signature.
 */
type InGenericCode<Value> = {
  [known: string]: unknown;
  parameter: Iterable<Value> & { [index: number]: Value };
}[[Value] extends [unknown] ? Loose : "parameter"];

/** It distributes, because only then does TypeScript judge a type parameter by its constraint. */
type ListKind<Value, Whole = Value> = Value extends number | bigint
  ? [Whole] extends [number]
    ? "numbers"
    : [Whole] extends [bigint]
      ? "bigints"
      : "others"
  : "others";

// biome-ignore lint/suspicious/noExplicitAny: where one type has to stand for whichever is meant
export type Loose = any;

/**
 * The list of items in a queue's batches: `Known` if its options told, otherwise any `List`. A queue
 * that does not know has `Loose` there, so that it and one that does fit the same variable.
 */
type ItemList<Item, Known> = unknown extends Known ? List<Item> : Known;

/** Entries as two lists of one length. */
export interface Batch<Item, Score = number, Items = Loose> {
  items: ItemList<Item, Items>;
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

/** A score, or what makes one of the old score. */
export type NewScore<Score> = Score | ((old: Score) => Score);
