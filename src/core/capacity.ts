import type { Engine } from "../engine/engine.ts";
import { badArgument } from "../errors.ts";

/** What fits a 4 GiB memory with 64-bit scores. Both engines keep to it, so that they agree. */
export const enum Limit {
  Keyed = 90_000_000,
  Plain = 250_000_000,
}

/** Gives `capacity` if a queue can have it. */
export function checkCapacity(name: string, capacity: number, limit: Limit): number {
  if (capacity <= limit) return capacity;
  throw badArgument(
    name,
    capacity,
    `at most ${limit}, the limit of WASM's address space`,
    "number",
  );
}

/** Makes room for `needed` entries in all, at least doubling so that growth is amortised. */
export function growFor<Score>(
  engine: Engine<Score>,
  needed: number,
  limit: Limit,
  maxSize: number = limit,
): void {
  if (needed <= engine.capacity) return;
  const doubled = Math.min(2 * engine.capacity, maxSize, limit);
  engine.grow(checkCapacity("The size", Math.max(needed, doubled), limit));
}
