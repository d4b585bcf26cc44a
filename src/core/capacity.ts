import { badArgument } from "../api/errors.ts";

/** What fits a 4 GiB memory with 64-bit scores. Both engines keep to it, so that they agree. */
export const enum Limit {
  /** A rank takes eight of the bits that hold a slot. */
  Ranked = 2 ** 24,
  Keyed = 90_000_000,
  Plain = 250_000_000,
}

/** Gives `capacity` if a queue can have it. */
export function checkCapacity(name: string, capacity: number, limit: Limit): number {
  if (capacity <= limit) return capacity;
  throw badArgument(
    name,
    capacity,
    `at most ${limit}, the limit ${limit === Limit.Ranked ? "with ranks" : "of WASM's address space"}`,
    "number",
  );
}

/** The capacity to grow to for `needed` entries. It at least doubles, so that growth is amortised. */
export function grownCapacity(
  capacity: number,
  needed: number,
  limit: Limit,
  maxSize: number = limit,
): number {
  const doubled = Math.min(2 * capacity, maxSize, limit);
  return checkCapacity("The size", Math.max(needed, doubled), limit);
}
