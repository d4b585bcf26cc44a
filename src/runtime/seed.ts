let state: number | undefined;

/**
 * Thirty-two well-mixed bits, for hashes and pivots. No result depends on them, only the speed.
 * They come from a generator of our own, because tests and sandboxes replace `Math.random`.
 */
export function randomSeed(): number {
  state = ((state ?? entropy()) + 0x9e3779b9) | 0;
  return scramble(state);
}

/** The finalizer of Austin Appleby's MurmurHash3: every bit affects every other, one to one. */
export function scramble(bits: number): number {
  const first = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

function entropy(): number {
  return (Math.random() * 2 ** 32) ^ Date.now();
}
