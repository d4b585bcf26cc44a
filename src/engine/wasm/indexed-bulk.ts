import type { Columns } from "../engine.ts";
import { Size } from "./abi.ts";
import type { Arena } from "./arena.ts";
import type { IndexedKernel } from "./kernel.ts";
import type { KeyCodec } from "./key-codec.ts";

/** Writes entries, for which there must be room, to a heap of `size`. Gives its new size. */
export function writeColumns<Score>(
  arena: Arena<IndexedKernel>,
  base: number,
  codec: KeyCodec<Score>,
  entries: Columns<Score>,
  size: number,
): number {
  const { length } = entries.ids;
  // Rebuilding costs O(size), which a batch at least as large pays for.
  const deferOrder = length >= size ? 1 : 0;
  let newSize = size;
  for (let start = 0; start < length; start += Size.Stage) {
    const count = Math.min(Size.Stage, length - start);
    codec.stage(arena, entries, start, count);
    newSize = arena.kernel.indexedWriteStaged(base, count, deferOrder);
  }
  if (deferOrder) arena.kernel.indexedHeapify(base);
  return newSize;
}
