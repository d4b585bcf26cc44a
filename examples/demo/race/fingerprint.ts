/** Mixes every bit of `values`, in order, into a 32-bit hash. */
export function fold(hash: number, values: Uint8Array | Uint32Array | Float64Array): number {
  const words =
    values instanceof Float64Array
      ? new Uint32Array(values.buffer, values.byteOffset, 2 * values.length)
      : values;
  let mixed = hash | 0;
  for (let at = 0; at < words.length; at++) {
    mixed = Math.imul(mixed ^ words[at], 0x9e3779b1) + 1;
    mixed ^= mixed >>> 15;
  }
  return mixed >>> 0;
}
