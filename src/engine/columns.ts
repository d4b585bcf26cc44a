// Calls made of simpler ones, for engines that have no faster way.

import type { Columns, Engine, KeyedEngine } from "./engine.ts";
import { type Column, newColumn, type ScoreType } from "./score-type.ts";

export function newColumns<Score>(type: ScoreType, count: number): Columns<Score> {
  return { ids: new Uint32Array(count), scores: newColumn(type, count) };
}

export function pushAll<Score>(engine: Engine<Score>, entries: Columns<Score>): void {
  const { ids, scores } = entries;
  if (engine.pushMany) engine.pushMany(entries);
  else for (let index = 0; index < ids.length; index++) engine.push(ids[index], scores[index]);
}

export function popAll<Score>(
  engine: Engine<Score>,
  type: ScoreType,
  count: number,
): Columns<Score> {
  if (engine.popMany) return engine.popMany(count);
  const { ids, scores } = newColumns<Score>(type, count);
  for (let index = 0; index < count; index++) {
    scores[index] = engine.peekScore();
    ids[index] = engine.pop();
  }
  return { ids, scores };
}

export function withScores<Score>(
  engine: KeyedEngine<Score>,
  type: ScoreType,
  ids: Uint32Array,
): Columns<Score> {
  const scores = newColumn<Score>(type, ids.length);
  for (let index = 0; index < ids.length; index++)
    scores[index] = engine.scoreAt(ids[index]) as Score;
  return { ids, scores };
}

/** Turns lists in pop order into lists to push, in place. */
export function toWriteOrder<Lists extends object>(lists: Lists, lifo: boolean): Lists {
  if (lifo) for (const list of Object.values(lists)) (list as Column<unknown>).reverse();
  return lists;
}
