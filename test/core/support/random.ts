/** A seeded xorshift generator: `random(n)` is an integer from 0 to n - 1. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

/** Shapes of input, as the rank of the score at each step. Each is hard on some kind of heap. */
export const PATTERNS = {
  random: (_step, random) => random(100_000),
  ascending: (step) => step,
  descending: (step) => 100_000 - step,
  "all equal": () => 7,
  "few distinct": (_step, random) => 198 + random(4),
  sawtooth: (step) => (step % 97) * 5,
};
