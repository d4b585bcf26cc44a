// Bulk calls made of single ones, for engines that have no faster way.

import type { Columns, Engine } from "./engine.ts";
import { newColumn, ScoreType } from "./score-type.ts";

export function newColumns<Score, Id = number>(
  type: ScoreType,
  count: number,
  idType: ScoreType = ScoreType.U32,
): Columns<Score, Id> {
  return { ids: newColumn(idType, count), scores: newColumn(type, count) };
}

export function pushEach<Score, Id>(
  engine: Engine<Score, Id>,
  { ids, scores }: Columns<Score, Id>,
): void {
  for (let index = 0; index < ids.length; index++) engine.push(ids[index], scores[index]);
}

export function popEach<Score, Id>(
  engine: Engine<Score, Id>,
  type: ScoreType,
  count: number,
  idType?: ScoreType,
): Columns<Score, Id> {
  const { ids, scores } = newColumns<Score, Id>(type, count, idType);
  for (let index = 0; index < count; index++) {
    scores[index] = engine.peekScore();
    ids[index] = engine.pop();
  }
  return { ids, scores };
}

/** Turns entries in pop order into entries to push, in place. */
export function toWriteOrder<Score, Id>(
  entries: Columns<Score, Id>,
  lifo: boolean,
): Columns<Score, Id> {
  if (lifo) {
    entries.ids.reverse();
    entries.scores.reverse();
  }
  return entries;
}

/** How many distinct ids are not there yet. */
export function countAbsent(
  ids: Uint32Array,
  isThere: (id: number, index: number) => boolean,
): number {
  // Most batches have small ids, which a bitmap tells apart faster than a sort.
  const seen = new Uint8Array(2 * ids.length);
  const large = new Uint32Array(ids.length);
  let largeCount = 0;
  let count = 0;
  for (let index = 0; index < ids.length; index++) {
    const id = ids[index];
    if (isThere(id, index)) continue;
    if (id >= seen.length) large[largeCount++] = id;
    else if (seen[id] === 0) count += ++seen[id];
  }
  const sorted = large.subarray(0, largeCount).sort();
  return count + sorted.filter((id, index) => index === 0 || id !== sorted[index - 1]).length;
}
