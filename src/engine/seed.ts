/** Thirty random bits, for hashes and pivots. No result depends on them, only the speed. */
export function randomSeed(): number {
  return (Math.random() * 2 ** 30) | 0;
}
