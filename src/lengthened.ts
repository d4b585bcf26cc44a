const PIECE = 4096;
let zeros: number[] | undefined;

/**
 * A longer copy of an array, filled up with zeros. V8 would grow it in many small steps, which for a
 * short-lived queue cost more than its sifts, and `new Array(length)` has holes that slow every read.
 */
export function lengthened<Value>(array: Value[], length: number): Value[] {
  if (zeros === undefined) for (zeros = []; zeros.length < PIECE; ) zeros.push(0);
  const piece = zeros as Value[];
  const missing = length - array.length;
  if (missing <= PIECE) return array.concat(piece.slice(0, missing));
  const pieces = new Array<Value[]>(Math.floor(missing / PIECE)).fill(piece);
  return array.concat(...pieces, piece.slice(0, missing % PIECE));
}
