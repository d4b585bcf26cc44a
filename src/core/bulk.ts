// The calls of a heap or a queue that read, take or rewrite many entries.

import { checkCount, checkFunction } from "../api/errors.ts";
import { popAll, pushAll, toWriteOrder } from "../engine/columns.ts";
import { type Columns, type Engine, type Order, Tier } from "../engine/engine.ts";
import { newColumn } from "../engine/score-type.ts";
import { checkScore } from "./checks.ts";
import type { ItemColumns, QueueCore } from "./queue-core.ts";

export function popMany<Item, Score>(
  core: QueueCore<Item, Score>,
  wanted: number,
): ItemColumns<Item, Score> {
  core.beforeChange();
  const taken = Math.min(checkCount("count", wanted), core.size);
  return core.withItems(
    core.atomically(() => popAll(core.engine, core.scoreType, taken)),
    true,
  );
}

export function popUntil<Item, Score>(
  core: QueueCore<Item, Score>,
  bound: Score,
): ItemColumns<Item, Score> {
  return popWhile(core, core.engine, dueBy(core, bound));
}

/** Gives a test of whether there is a score, and it is at or ahead of `bound`. */
export function dueBy<Item, Score>(
  core: QueueCore<Item, Score>,
  bound: Score,
): (score: Score | undefined) => boolean {
  core.beforeChange();
  checkScore(core.scoreType, bound);
  return (score) => score !== undefined && !core.isAhead(bound, score);
}

/** Removes the entries strictly beyond `bound` at the end of this `order`. Gives how many. */
export function removeBeyond<Item, Score>(
  core: QueueCore<Item, Score>,
  end: Engine<Score>,
  order: Order,
  bound: Score,
): number {
  core.beforeChange();
  checkScore(core.scoreType, bound);
  return popWhile(core, end, (score) => core.isAhead(score, bound, order)).items.length;
}

export function retain<Item, Score>(
  core: QueueCore<Item, Score>,
  keep: (item: Item, score: Score) => boolean,
): void {
  const { ids, scores } = beforeRewrite(core, "keep", keep);
  const { table } = core;
  const isKept = core.guarded(() =>
    Array.from(ids, (id, index) => keep(table.get(id), scores[index])),
  );
  const wasKept = (_value: unknown, index: number): boolean => isKept[index];
  const dropped = ids.filter((_id, index) => !isKept[index]);
  rewriteAll(
    core,
    { ids: ids.filter(wasKept), scores: (scores as Score[]).filter(wasKept) },
    dropped,
  );
  for (const id of dropped) table.release(id);
}

export function rescore<Item, Score>(
  core: QueueCore<Item, Score>,
  newScore: (item: Item, score: Score) => Score,
): void {
  const { ids, scores } = beforeRewrite(core, "newScore", newScore);
  core.guarded(() => {
    for (let index = 0; index < ids.length; index++) {
      const score = newScore(core.table.get(ids[index]), scores[index]);
      scores[index] = checkScore(core.scoreType, score, "score from rescore");
    }
  });
  rewriteAll(core, { ids, scores }, []);
}

export function count<Item, Score>(core: QueueCore<Item, Score>, score: Score): number {
  const { scores } = core.engine.unordered();
  checkScore(core.scoreType, score);
  let equal = 0;
  for (const other of scores) if (core.ascending(other, score) === 0) equal++;
  return equal;
}

export function equals<Item, Score>(
  core: QueueCore<Item, Score>,
  other: QueueCore<Item, Score>,
): boolean {
  const { size } = core;
  if (size !== other.size) return false;
  const mine = core.leadingIn(core.engine, size);
  const theirs = other.leadingIn(other.engine, size);
  const bothCompare = core.settings.compare !== undefined && other.settings.compare !== undefined;
  for (let index = 0; index < size; index++) {
    const id = mine.ids[index];
    const theirId = theirs.ids[index];
    if (core.rankAt(id) !== other.rankAt(theirId)) return false;
    const item = core.table.get(id);
    const theirItem = other.table.get(theirId);
    if (item !== theirItem && !Object.is(item, theirItem)) return false;
    const score = mine.scores[index];
    const theirScore = theirs.scores[index];
    if (bothCompare ? core.ascending(score, theirScore) !== 0 : score !== theirScore) return false;
  }
  return true;
}

/** Pops at `end` while `isDue` accepts its score. If that throws, it pops none. */
function popWhile<Item, Score>(
  core: QueueCore<Item, Score>,
  end: Engine<Score>,
  isDue: (score: Score) => boolean,
): ItemColumns<Item, Score> {
  const ids: number[] = [];
  const popped: Score[] = [];
  core.atomically(() => {
    while (end.size > 0) {
      const score = end.peekScore();
      if (!isDue(score)) break;
      popped.push(score);
      ids.push(end.pop());
    }
  });
  const scores = newColumn<Score>(core.scoreType, ids.length);
  for (let index = 0; index < ids.length; index++) scores[index] = popped[index];
  return core.withItems({ ids: new Uint32Array(ids), scores }, true);
}

function beforeRewrite<Item, Score>(
  core: QueueCore<Item, Score>,
  name: string,
  callback: unknown,
): Columns<Score> {
  core.beforeChange();
  checkFunction(name, callback);
  return core.leadingIn(core.engine, core.size);
}

/** Removes `dropped` and rewrites `kept`, which comes in pop order. If it throws, the queue is unchanged. */
function rewriteAll<Item, Score>(
  core: QueueCore<Item, Score>,
  kept: Columns<Score>,
  dropped: Iterable<number>,
): void {
  const { ids, scores } = toWriteOrder(kept, core.settings.lifo);
  if (core.tier === Tier.Buckets) {
    core.engine.clear();
    pushAll(core.engine, kept);
  } else {
    const tree = core.keyed;
    core.atomically(() => {
      for (const id of dropped) tree.remove(id);
      for (const [index, id] of ids.entries()) tree.rewrite(id, scores[index], core.rankAt(id));
    });
  }
  core.afterWrite();
}
