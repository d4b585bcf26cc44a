import { describe } from "../api/errors.ts";

// Shifts, because Babel turns `**` into Math.pow, which throws on bigints.

/** The lowest signed 64-bit integer. */
export const MIN_SCORE = -(1n << 63n);
/** The highest signed 64-bit integer. */
export const MAX_SCORE = (1n << 63n) - 1n;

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
export function checkAmount(amount: unknown, name: string = "amount"): bigint {
  if (typeof amount === "number") {
    if (Number.isSafeInteger(amount)) return BigInt(amount);
    throw new RangeError(`${name} must be a safe integer or a bigint, got ${describe(amount)}`);
  }
  if (typeof amount !== "bigint") {
    throw new TypeError(`${name} must be a safe integer or a bigint, got ${describe(amount)}`);
  }
  if (amount < MIN_SCORE || amount > MAX_SCORE) {
    throw new RangeError(`${name} must be from ${MIN_SCORE} to ${MAX_SCORE}, got ${amount}`);
  }
  return amount;
}

/** Gives `value` back if it is an integer in the range, and throws if not. */
export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const message = `${name} must be an integer from ${min} to ${max}, got ${describe(value)}`;
  throw typeof value === "number" ? new RangeError(message) : new TypeError(message);
}

/** Gives `value` back if it is text, and throws if not. To Node, an empty host is every interface. */
export function checkText(name: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw new TypeError(`${name} must be a non-empty string, got ${describe(value)}`);
}

/** About 30,000 years. Added to a Unix time, it is still exact as a double. */
export const MAX_MS = 10 ** 15;

/** Rounds a time of 0 or more up to whole milliseconds, which is how it is sent. */
export function wholeMs(name: string, ms: number): number {
  return checkInteger(name, Math.ceil(ms), 0, MAX_MS);
}

/**
 * Gives `word` back if it can travel as one token. It may be a secret, so the error does not show
 * it.
 */
export function checkSecret(name: string, word: unknown): string {
  if (typeof word !== "string") throw new TypeError(`${name} must be a string`);
  if (word !== "" && !hasWhiteSpace(word) && isWellFormed(word)) return word;
  throw new RangeError(`${name} must be non-empty, well-formed Unicode with no white space`);
}
