/** Job `n` is the numbers from `n * BLOCK` to just below `(n + 1) * BLOCK`. */
export const BLOCK = 50_000;

/** By trial division, so that a later block is more work than an earlier one. */
export function countPrimes(from: number, below: number): number {
  let count = 0;
  for (let number = from; number < below; number++) if (isPrime(number)) count++;
  return count;
}

function isPrime(number: number): boolean {
  if (number % 2 === 0) return number === 2;
  for (let divisor = 3; divisor * divisor <= number; divisor += 2) {
    if (number % divisor === 0) return false;
  }
  return number > 1;
}
