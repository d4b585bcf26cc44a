import { makeRoom } from "./capacity.ts";
import type { Columns, KeyedEngine } from "./engine.ts";

/** Pushes ids of which an unknown number are already there, or repeated. */
export function pushBatch<Score>(core: KeyedEngine<Score>, entries: Columns<Score>): void {
  const { capacity } = core;
  const { keyed, maxSize } = core.settings;
  let needed = core.size + entries.ids.length;
  if (keyed && needed > maxSize)
    needed = core.size + countAbsent(entries.ids, (id) => core.score(id));
  makeRoom(core, needed);
  core.pushMany(entries);
  // Memory should follow the entries, and not a batch that was mostly repeats.
  if (core.capacity > Math.max(capacity, 4 * core.size)) core.resize(Math.max(capacity, core.size));
}

/** How many distinct ids have no score. */
export function countAbsent(ids: Uint32Array, scoreOf: (id: number) => unknown): number {
  const absent = ids.filter((id) => scoreOf(id) === undefined).sort();
  return absent.filter((id, index) => index === 0 || id !== absent[index - 1]).length;
}
