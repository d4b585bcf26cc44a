import { badArgument, QueueFullError } from "../errors.ts";
import type { Engine } from "./engine.ts";

// What fits a 4 GiB memory with 64-bit scores. Both engines keep to it, so that they agree.
const KEYED_LIMIT = 90_000_000;
const PLAIN_LIMIT = 250_000_000;

/** Gives `capacity` if a queue can have it. */
export function checkCapacity(name: string, capacity: number, keyed: boolean): number {
  const limit = keyed ? KEYED_LIMIT : PLAIN_LIMIT;
  if (capacity <= limit) return capacity;
  throw badArgument(
    name,
    capacity,
    `at most ${limit}, the limit of WASM's address space`,
    "number",
  );
}

/** Makes room for `needed` entries in all, at least doubling so that growth is amortised. */
export function makeRoom<Score>(engine: Engine<Score>, needed: number): void {
  if (needed <= engine.capacity) return;
  const { keyed, maxSize } = engine.settings;
  if (needed > maxSize) throw new QueueFullError(maxSize);
  const doubled = Math.min(2 * engine.capacity, maxSize, keyed ? KEYED_LIMIT : PLAIN_LIMIT);
  engine.resize(checkCapacity("The size", Math.max(needed, doubled), keyed));
}
