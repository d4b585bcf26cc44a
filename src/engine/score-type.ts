export const enum ScoreType {
  U32 = 0,
  F64 = 1,
  I64 = 2,
  /** Any value, ordered by a comparator. */
  Custom = 3,
}

/** A plain or typed array. */
export interface Column<Value> extends Iterable<Value> {
  [index: number]: Value;
  readonly length: number;
  slice(start?: number, end?: number): Column<Value>;
}

export type TypedColumn = Uint32Array | Float64Array | BigInt64Array;

export interface TypedColumnClass {
  readonly BYTES_PER_ELEMENT: number;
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
