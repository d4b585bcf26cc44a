import type { Columns, Engine } from "./engine.ts";
import { newColumn } from "./score-type.ts";

// Bulk calls made of single ones, for engines that have no faster way.

export function newColumns<Score>(engine: Engine<Score>, count: number): Columns<Score> {
  return { ids: new Uint32Array(count), scores: newColumn(engine.settings.scoreType, count) };
}

export function popEach<Score>(engine: Engine<Score>, count: number): Columns<Score> {
  const { ids, scores } = newColumns(engine, count);
  for (let index = 0; index < count; index++) {
    scores[index] = engine.peekScore();
    ids[index] = engine.pop();
  }
  return { ids, scores };
}
