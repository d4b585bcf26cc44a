// Longer copies of arrays. V8 would grow one in many small steps, which for a short-lived queue cost
// more than its sifts, and `new Array(length)` has holes that slow every read. A slice and a loop
// take half the time of a small `concat`.
//
// Each kind of array has its own loop: a loop that met two kinds would convert the arrays to one.

/** Well within V8's longest array, and a default JS heap. */
export const MOST_VALUES: number = 2 ** 26;

const PIECE = 4096;
const INTS: number[] = /* @__PURE__ */ pieceOf([0]);
const DOUBLES: number[] = /* @__PURE__ */ pieceOf([0.5]);
const VALUES: unknown[] = /* @__PURE__ */ pieceOf([null]);

/** The first few places. V8 shares a literal of nulls, and would copy it in a slow call at the first write. */
export function eightVacant(): undefined[] {
  return [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined];
}

/** A queue that outgrows its first few places seldom stops soon after. */
export function nextLength(length: number): number {
  return Math.max(2 * length, 128);
}

/** The new places hold 0. */
export function lengthenedInts(array: number[], length: number): number[] {
  if (length > PIECE) return joined(array, length, INTS);
  const copy = INTS.slice(0, length);
  for (let at = 0; at < array.length; at++) copy[at] = array[at];
  return copy;
}

export function lengthenedDoubles(array: number[], length: number): number[] {
  if (length > PIECE) return joined(array, length, DOUBLES);
  const copy = DOUBLES.slice(0, length);
  for (let at = 0; at < array.length; at++) copy[at] = array[at];
  return copy;
}

export function lengthened<Value>(array: Value[], length: number): (Value | null)[] {
  if (length > PIECE) return joined(array, length, VALUES as Value[]);
  const copy = VALUES.slice(0, length) as Value[];
  for (let at = 0; at < array.length; at++) copy[at] = array[at];
  return copy;
}

export function filledWith<Longer extends Uint32Array | Int32Array | Float64Array>(
  longer: Longer,
  values: ArrayLike<number>,
): Longer {
  longer.set(values);
  return longer;
}

function pieceOf<Value>(filler: Value[]): Value[] {
  return filler.length < PIECE ? pieceOf(filler.concat(filler)) : filler;
}

function joined<Value>(array: Value[], length: number, piece: Value[]): Value[] {
  const missing = length - array.length;
  const pieces = new Array<Value[]>(Math.floor(missing / PIECE)).fill(piece);
  return array.concat(...pieces, piece.slice(0, missing % PIECE));
}
