import { badArgument } from "../api/errors.ts";

export const enum ScoreType {
  U32 = 0,
  F64 = 1,
  I64 = 2,
  /** Any value, ordered by a comparator. */
  Custom = 3,
}

export type Order = "max" | "min";

export function oppositeOf(order: Order): Order {
  return order === "max" ? "min" : "max";
}

/** Makes a number a key, of which the smallest is first. */
export function signOf(order: Order): number {
  return order === "max" ? -1 : 1;
}

/** Added to a number, it changes nothing, except that a u32 loses the sign of a zero. */
export function zeroOf(type: ScoreType): number {
  return type === ScoreType.U32 ? 0 : -0;
}

export function isU32(value: unknown): value is number {
  return typeof value === "number" && value >>> 0 === value;
}

export function hasNumbers(type: ScoreType): boolean {
  return type <= ScoreType.F64;
}

/** A plain or typed array. */
export interface Column<Value> extends Iterable<Value> {
  [index: number]: Value;
  readonly length: number;
  slice(start?: number, end?: number): Column<Value>;
  reverse(): unknown;
}

export type TypedColumn = Uint32Array | Float64Array | BigInt64Array;

export interface TypedColumnClass {
  new (length: number): TypedColumn;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedColumn;
}

/** The typed array that holds scores of a type other than `Custom`. */
export function columnClass(type: ScoreType): TypedColumnClass {
  if (type === ScoreType.U32) return Uint32Array;
  return type === ScoreType.F64 ? Float64Array : BigInt64Array;
}

export function newColumn<Score>(type: ScoreType, length: number): Column<Score> {
  if (type === ScoreType.Custom) return new Array<Score>(length);
  return new (columnClass(type))(length) as unknown as Column<Score>;
}

/** Ascending order for numbers and for bigints. */
export function naturalOrder<Score>(a: Score, b: Score): number {
  return a < b ? -1 : +(a > b);
}

/** For what a comparator gave that is no number to go by. */
export function badDifference(difference: unknown): Error {
  const error = badArgument(
    "The result of compare",
    difference,
    "a number other than NaN",
    "number",
  );
  if (typeof difference === "number") {
    error.message +=
      ". Infinity - Infinity is NaN: use scoreOf, or compare with (a < b ? -1 : a > b ? 1 : 0)";
  }
  return error;
}
