// Reads the words of a line straight from its bytes, for commands and snapshot lines alike.
import { isUtf8 } from "node:buffer";
import { hasWhiteSpace } from "../../remote/checks.ts";
import { type Dialect, MAX_U32 } from "./dialects.ts";

const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
/** The digits of 2⁶³. Longer numbers are refused before BigInt spends time on them. */
const MAX_DIGITS = 19;

function isSpace(byte: number): boolean {
  return byte <= 32 && (byte === 32 || (byte >= 9 && byte <= 13));
}

/** Finds the words of one line after another, and allocates nothing. */
export class Words {
  private readonly bounds: Int32Array;

  constructor(most: number) {
    this.bounds = new Int32Array(2 * most);
  }

  /** Gives how many words the line has, or one more than the most. */
  split(bytes: Buffer, start: number, end: number): number {
    const { bounds } = this;
    for (let count = 0, at = start; ; count++) {
      while (at < end && isSpace(bytes[at])) at++;
      if (at >= end) return count;
      if (2 * count === bounds.length) return count + 1;
      bounds[2 * count] = at;
      while (at < end && !isSpace(bytes[at])) at++;
      bounds[2 * count + 1] = at;
    }
  }

  start(index: number): number {
    return this.bounds[2 * index];
  }

  end(index: number): number {
    return this.bounds[2 * index + 1];
  }

  text(bytes: Buffer, index: number): string {
    return bytes.toString("utf8", this.start(index), this.end(index));
  }
}

/** The value of one or more digits, exact while it is a safe integer; NaN for anything else. */
export function readDigits(bytes: Buffer, start: number, end: number): number {
  let value = start < end ? 0 : Number.NaN;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** The token as a signed decimal integer of at most 19 digits, if it is one. */
export function readInteger(bytes: Buffer, start: number, end: number): bigint | undefined {
  const negative = bytes[start] === MINUS;
  const digits = negative || bytes[start] === PLUS ? start + 1 : start;
  const value = readDigits(bytes, digits, end);
  if (value <= Number.MAX_SAFE_INTEGER) return BigInt(negative ? -value : value);
  return value < 10 ** MAX_DIGITS ? BigInt(bytes.toString("latin1", start, end)) : undefined;
}

/**
 * The token as an item, if the dialect allows it. It is decoded on its own, because a slice of a
 * larger string would keep all of that string alive for as long as the item is queued.
 */
export function readItem(
  bytes: Buffer,
  start: number,
  end: number,
  dialect: Dialect,
): string | undefined {
  if (dialect.lowestItem !== undefined) {
    const id = readDigits(bytes, start, end);
    return id >= dialect.lowestItem && id <= MAX_U32 ? String(id) : undefined;
  }
  let allBits = 0;
  for (let at = start; at < end; at++) allBits |= bytes[at];
  const item = bytes.toString(undefined, start, end);
  if (allBits < 128) return item;
  return isUtf8(bytes.subarray(start, end)) && !hasWhiteSpace(item) ? item : undefined;
}
