import { type Engine, type EngineHost, type KeyedEngine, type Ordering, Tier } from "./engine.ts";
import { ComparingTree } from "./js/comparing-tree.ts";
import { NumberTree } from "./js/number-tree.ts";
import { hasNumbers, ScoreType } from "./score-type.ts";
import { BucketHeap } from "./wasm/bucket-heap.ts";
import { F64Buckets, U32Buckets } from "./wasm/number-buckets.ts";
import { WinnerTree } from "./wasm/winner-tree.ts";

export { areScratchRegionsOpen, wantScratchRegions } from "./wasm/scratch-regions.ts";
export { CHUNK, Selection } from "./wasm/selection.ts";
export { hasTriedWasm, startWasm } from "./wasm/shared-arena.ts";

export function createTree<Score>(
  host: EngineHost<Score>,
  capacity: number,
  findsItems: boolean = false,
  ordering: Ordering<Score> = host.settings,
): KeyedEngine<Score> {
  if (host.tier !== Tier.Js) return new WinnerTree(ordering, capacity, findsItems);
  if (hasNumbers(ordering.scoreType)) return new NumberTree(ordering, capacity);
  return new ComparingTree(ordering, capacity, host);
}

/** For a queue that only pushes and pops. */
export function createPlainEngine<Score>(
  host: EngineHost<Score>,
  capacity: number,
  _findsItems?: boolean,
  ordering: Ordering<Score> = host.settings,
): Engine<Score> {
  if (host.tier !== Tier.Buckets) return createTree(host, capacity, false, ordering);
  if (!hasNumbers(ordering.scoreType)) return new BucketHeap(ordering, capacity);
  const Buckets = ordering.scoreType === ScoreType.U32 ? U32Buckets : F64Buckets;
  return new Buckets(ordering as never, capacity) as never;
}
