import { checkCapacity } from "./capacity.ts";
import type { Engine, EngineName, EngineSettings, FastHeap, KeyedEngine } from "./engine.ts";
import { ComparingHeap } from "./js/comparing-heap.ts";
import { NumericHeap } from "./js/numeric-heap.ts";
import { ScoreType } from "./score-type.ts";
import { BucketHeap } from "./wasm/bucket-heap.ts";
import { startWasm } from "./wasm/home.ts";
import { IndexedHeap } from "./wasm/indexed-heap.ts";

export function chooseEngine(wanted: EngineName | "auto"): EngineName {
  if (wanted === "js") return wanted;
  const failure = startWasm();
  if (failure === undefined) return "wasm";
  if (wanted === "auto") return "js";
  throw new Error(`engine is "wasm", but WASM cannot start here: ${failure.cause}`, failure);
}

/** `score` and `remove` are there only if the settings say `keyed`. */
export function createEngine<Score>(
  name: EngineName,
  settings: EngineSettings<Score>,
): KeyedEngine<Score> {
  checkCapacity("capacity", settings.capacity, settings.keyed);
  if (name === "wasm") {
    if (settings.keyed) return new IndexedHeap(settings);
    return new BucketHeap(settings) as unknown as KeyedEngine<Score>;
  }
  if (settings.scoreType > ScoreType.F64) return new ComparingHeap(settings);
  return new NumericHeap(settings as EngineSettings<unknown>) as unknown as KeyedEngine<Score>;
}

/** The engine's short cut, if it has one. */
export function fastHeapOf<Score>(engine: Engine<Score>): FastHeap | undefined {
  const takesNumbers = engine.settings.scoreType <= ScoreType.F64;
  return takesNumbers && engine instanceof BucketHeap ? engine : undefined;
}

/** The engine itself if it is the keyed WASM one for numbers, for the reason given at `FastHeap`. */
export function fastQueueOf<Score>(engine: Engine<Score>): KeyedEngine<Score> | undefined {
  const takesNumbers = engine.settings.scoreType <= ScoreType.F64;
  return takesNumbers && engine instanceof IndexedHeap ? engine : undefined;
}
