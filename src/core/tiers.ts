// Which engine a queue begins on, and when it moves. Results never depend on it.

import { areScratchRegionsOpen, hasTriedWasm, startWasm } from "../engine/create.ts";
import { Capacity, type EngineName, Tier } from "../engine/engine.ts";
import { hasNumbers } from "../engine/score-type.ts";
import type { Settings } from "./settings.ts";

/** A queue begins in JS, where it is cheap to make and drop. It moves to WASM */
export const enum Move {
  /** once it needs room for more entries than this, */
  MostInJs = 2048,
  /** or has had this many more writes than it has entries (mere filling is as cheap in JS) */
  BusyWrites = 192,
  /** and holds this many. With fewer, the work costs less than a call into WASM. */
  LeastInWasm = 16,
  /** A `Heap` leaves its tree early when it grows past this, as in Dijkstra's algorithm, */
  LeastInBuckets = 256,
  /** if it has had this many writes for each entry since it was cleared. */
  WritesPerEntry = 8,
}

/** How many entries a class keeps in a tree on WASM. With more, it takes a bucket heap. */
export const enum InTree {
  None = -1,
  Few = 4096,
  All = 0x3fffffff,
}

export const enum Stage {
  /** It is on WASM, or in JS for good. */
  Settled = 0,
  /** It is in JS until it is large or busy. */
  Waiting = 1,
  /** Its move to WASM has begun, and its next write takes the next step. */
  Moving = 2,
}

/** By tier, whether its code has been run once. */
const isWarm: boolean[] = [];

/**
 * Spreads the first move to a tier over three writes, to avoid one long pause: start WASM, `rehearse`,
 * then move. This does the next of the first two steps, and gives false if the caller need wait no longer.
 */
export function warmUp(tier: Tier, rehearse: () => void): boolean {
  if (!hasTriedWasm()) return startWasm() === undefined;
  if (isWarm[tier] || startWasm() !== undefined) return false;
  isWarm[tier] = true;
  rehearse();
  return true;
}

/** With `engine: "auto"`, a small queue waits in JS, unless it can begin on WASM in a scratch region. */
export function firstStage<Item, Score>(settings: Settings<Item, Score>, inTree: InTree): Stage {
  const waits = mayWait(settings) && !(inTree !== InTree.None && takesScratchRegion(settings));
  return waits ? Stage.Waiting : Stage.Settled;
}

export function takesScratchRegion<Item, Score>(settings: Settings<Item, Score>): boolean {
  return areScratchRegionsOpen() && mayWait(settings) && hasNumbers(settings.scoreType);
}

function mayWait<Item, Score>({ engine, capacity }: Settings<Item, Score>): boolean {
  return engine === "auto" && capacity <= Capacity.MostShortLived;
}

/** The tier on WASM for so many entries, if WASM is wanted and can start. */
export function chooseTier(wanted: EngineName | "auto", entries: number, inTree: InTree): Tier {
  if (wanted === "js") return Tier.Js;
  const failure = startWasm();
  if (failure === undefined) return wasmTier(entries, inTree);
  if (wanted === "auto") return Tier.Js;
  throw new Error(`engine is "wasm", but WASM cannot start here: ${failure.cause}`, failure);
}

export function wasmTier(entries: number, inTree: InTree): Tier {
  return entries > inTree ? Tier.Buckets : Tier.Tree;
}
