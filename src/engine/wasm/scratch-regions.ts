// A few regions at the start of the shared arena, which new trees take in turn.
//
// A search makes a queue, uses it briefly and drops it. In a region that was just used, it finds its
// memory in the processor's cache and leaves nothing to sweep. The tree that had the region before is
// evicted, since nothing tells us whether it was dropped.

import { Address, ScratchRegions } from "./abi.ts";
import { type Allocation, sharedArena, startWasm } from "./shared-arena.ts";

const enum Entries {
  /** Enough to repay starting WASM. */
  AtFirst = 8192,
  /** A few queues' worth, so that where every queue lasts, few pay for an eviction. */
  AfterEviction = 512,
}

const owners: (Allocation | undefined)[] = [];
let turn = 0;
/** How many more entries `wantScratchRegions` must count before new trees begin in the regions. */
let entriesLeft: number = Entries.AtFirst;

export function areScratchRegionsOpen(): boolean {
  return entriesLeft <= 0 && sharedArena !== undefined;
}

/** Counts entries that would have been faster in one of the regions. */
export function wantScratchRegions(entries: number): void {
  if (entriesLeft <= 0) return;
  entriesLeft -= entries;
  if (entriesLeft <= 0) startWasm();
}

/** Closes them for a while, after a tree that was evicted from one proved to be still in use. */
export function avoidScratchRegions(): void {
  entriesLeft = Math.min(Math.max(entriesLeft, 0) + Entries.AfterEviction, Entries.AtFirst);
}

/** Gives the base of the next region. */
export function takeScratchRegion(allocation: Allocation): number {
  turn = (turn + 1) % ScratchRegions.Count;
  owners[turn]?.evict();
  owners[turn] = allocation;
  return Address.Regions + turn * ScratchRegions.Bytes;
}

export function isInScratchRegion({ base }: Allocation): boolean {
  return base > 0 && base < Address.AfterScratch;
}

export function leaveScratchRegion(allocation: Allocation): void {
  const place = owners.indexOf(allocation);
  if (place >= 0) owners[place] = undefined;
}
