import { describe } from "../errors.ts";

/** What a {@link RemoteQueue} reports about itself. */
export interface RemoteQueueStats {
  /** Whole seconds since the queue's server, or the queue, started. */
  uptime: number;
  /** The version of the software that answered. */
  version: string;
  /** Successful updates. */
  updates: number;
  /** Entries in the queue now. */
  items: number;
  /** Distinct scores in the queue now. */
  pools: number;
}

/**
 * An additive priority queue in another process. The highest score comes first, ties are first in,
 * first out, and an update puts the item behind its equals.
 *
 * Calls take effect in the order they were made, so they need not be awaited one by one. No method
 * throws: bad input rejects with a `TypeError` or `RangeError` and changes nothing.
 */
export interface RemoteQueue {
  /**
   * Adds `amount` to the item's score, or inserts the item with it. A total that the queue cannot
   * hold exactly rejects with a `RangeError`.
   */
  update(item: string, amount: bigint | number): Promise<void>;
  /** Removes and gives the first item, forgetting its score; `undefined` if there is none. */
  next(): Promise<string | undefined>;
  /** Gives the first item and leaves it there; `undefined` if there is none. */
  peek(): Promise<string | undefined>;
  /** Gives the item's score; `undefined` if it is not in the queue. */
  score(item: string): Promise<bigint | undefined>;
  /** Gives the queue's statistics. */
  stats(): Promise<RemoteQueueStats>;
  /** Waits for the calls already made; later calls reject. The entries stay. Safe to repeat. */
  close(): Promise<void>;
}

/** The lowest signed 64-bit integer. */
export const MIN_SCORE = -(2n ** 63n);
/** The highest signed 64-bit integer. */
export const MAX_SCORE = 2n ** 63n - 1n;

// U+0085 is white space to Unicode, and so to the Rust daemon, but not to JavaScript's \s.
const WHITE_SPACE = /[\s\u0085]/;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Whether a peer could read `text` as more than one token. */
export function hasWhiteSpace(text: string): boolean {
  return WHITE_SPACE.test(text);
}

/** Whether `text` survives UTF-8, which turns every lone surrogate into the same U+FFFD. */
export function isWellFormed(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

/** Gives `item` back if it can travel as one token of a command, and throws if not. */
export function checkItem(item: unknown): string {
  if (typeof item !== "string") {
    throw new TypeError(`item must be a string, got ${describe(item)}`);
  }
  if (item === "" || hasWhiteSpace(item)) {
    throw new RangeError(`item must be non-empty with no white space, got ${describe(item)}`);
  }
  if (item === "-1") {
    throw new RangeError('item must not be "-1", which the protocol uses for "none"');
  }
  if (!isWellFormed(item)) {
    throw new RangeError(`item must be well-formed Unicode, got ${describe(item)}`);
  }
  return item;
}

/** Gives `amount` as a bigint if it is a safe integer or a 64-bit bigint, and throws if not. */
export function checkAmount(amount: unknown): bigint {
  if (typeof amount === "number") {
    if (Number.isSafeInteger(amount)) return BigInt(amount);
    throw new RangeError(`amount must be a safe integer or a bigint, got ${describe(amount)}`);
  }
  if (typeof amount !== "bigint") {
    throw new TypeError(`amount must be a safe integer or a bigint, got ${describe(amount)}`);
  }
  if (amount < MIN_SCORE || amount > MAX_SCORE) {
    throw new RangeError(`amount must be from ${MIN_SCORE} to ${MAX_SCORE}, got ${amount}`);
  }
  return amount;
}
