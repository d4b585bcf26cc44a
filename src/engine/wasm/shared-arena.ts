// The one memory that all small queues share, managed as a cache.
//
// Nothing tells us in time that a queue was abandoned: finalizers and WeakRefs both wait for the
// event loop. So allocation bumps a pointer, and every few megabytes a sweep marks all allocations as
// idle. One that is still idle at the next sweep is copied out to an ordinary array that only its
// queue refers to. The garbage collector takes that, or the queue's next call copies it back.

import { needStackRoom } from "../../runtime/stack-room.ts";
import { Address, Size } from "./abi.ts";
import { Arena, pagesFor } from "./arena.ts";
import { type KernelSource, TREE, type TreeKernel } from "./kernel.ts";

const enum Bytes {
  /** The least allocation between two sweeps, and so the least that an idle queue outlasts. */
  BetweenSweeps = 4 << 20,
  /**
   * Enough for two rounds of sweeping. Growing detaches a buffer, and after the first time that
   * happens V8 checks for it at every access to any typed array of the program.
   */
  AtFirst = 3 * BetweenSweeps,
  /** Keeps addresses positive as 32-bit integers. */
  Most = 2 ** 31 - 2 ** 20,
}

/** It is listed here long after its queue was dropped, so it must refer to nothing of the user's. */
export interface Allocation {
  readonly base: number;
  readonly bytes: number;
  /** Its place among the allocations, while it is one. */
  listedAt: number;
  isIdle(): boolean;
  /** Also moves it to `base`, which is no higher. */
  markIdle(base: number): void;
  /** Takes its contents out. */
  evict(): void;
  /** The memory has grown, and its old views are detached. */
  locate(): void;
}

export let sharedArena: Arena;
// V8 calls WASM directly only from a site that has seen one function, so these have sites of their own.
export let sharedAdd: TreeKernel["treeAdd"];
export let sharedWrite: TreeKernel["treeWrite"];
export let sharedFind: TreeKernel["treeFind"];
export let sharedFirst: TreeKernel["treeFirst"];
let failure: { cause: unknown } | undefined;
/** `typeof WebAssembly` at the last try. Node has none while it builds a start-up snapshot, and has it after. */
let triedWith: string | undefined;
/**
 * In address order, with a gap for each that has left. Not a Set, whose outgrown tables would keep
 * abandoned queues alive until a full collection.
 */
const allocations: (Allocation | undefined)[] = [];
let top: number = Address.AfterScratch;
let nextSweep: number = Address.AfterScratch + Bytes.BetweenSweeps;

export function newArena<Exports>(end: number, source: KernelSource<Exports>): Arena {
  // First, so that no memory is mapped where nothing can be compiled.
  source.compile();
  const arena = new Arena(new WebAssembly.Memory({ initial: pagesFor(end) }));
  arena.kernelFrom(source);
  return arena;
}

export function hasTriedWasm(): boolean {
  return sharedArena !== undefined || triedWith === typeof WebAssembly;
}

/** Tries once, or again if `WebAssembly` has appeared since. Gives the reason if WASM cannot run here. */
export function startWasm(): { cause: unknown } | undefined {
  if (hasTriedWasm()) return failure;
  needStackRoom();
  try {
    sharedArena = newArena(Address.AfterScratch + Bytes.AtFirst, TREE);
    ({
      treeAdd: sharedAdd,
      treeWrite: sharedWrite,
      treeFind: sharedFind,
      treeFirst: sharedFirst,
    } = sharedArena.kernelFrom(TREE));
    failure = undefined;
  } catch (cause) {
    failure = { cause };
  }
  triedWith = typeof WebAssembly;
  return failure;
}

/**
 * Makes `allocation` the last, with `bytes` of room, and gives its new base. If it was here already,
 * its contents are still at its old base, for it to move.
 */
export function allocateShared(allocation: Allocation, bytes: number): number {
  if (baseFor(allocation) + bytes > nextSweep) {
    sweep(allocation);
    // In proportion to what is kept, so that sweeping costs a constant for each byte allocated.
    nextSweep = top + bytes + Math.max(Bytes.BetweenSweeps, top / 2);
  }
  try {
    cover(baseFor(allocation) + bytes);
  } catch {
    // The first sweep marks all others as idle, and the second evicts them.
    sweep(allocation);
    sweep(allocation);
    cover(baseFor(allocation) + bytes);
  }
  const base = baseFor(allocation);
  unlist(allocation);
  allocation.listedAt = allocations.push(allocation) - 1;
  top = base + bytes;
  return base;
}

/** Brings an evicted allocation back. That starts no sweep, or queues in use would evict each other. */
export function readmit(allocation: Allocation): number {
  needStackRoom();
  nextSweep += allocation.bytes;
  return allocateShared(allocation, allocation.bytes);
}

export function freeShared(allocation: Allocation): void {
  const base = baseFor(allocation);
  unlist(allocation);
  // Last, so that a full stack never frees the room of an allocation that is still listed.
  top = base;
}

function unlist(allocation: Allocation): void {
  if (allocations[allocation.listedAt] !== allocation) return;
  if (allocation.listedAt === allocations.length - 1) allocations.pop();
  else allocations[allocation.listedAt] = undefined;
}

/** The last allocation grows where it is. */
function baseFor(allocation: Allocation): number {
  const { base, bytes, listedAt } = allocation;
  return base + bytes === top && allocations[listedAt] === allocation ? base : top;
}

function cover(end: number): void {
  if (end > Bytes.Most) throw new RangeError("No WASM memory is left for this queue");
  // Growing detaches every view and is slow, so take large steps; untouched pages cost nothing.
  if (end + Size.Overread > sharedArena.bytes.length) {
    sharedArena.cover(Math.min(end + Math.max(end >> 3, 1 << 20), Bytes.Most));
    for (const allocation of allocations) allocation?.locate();
  }
}

/** Evicts the allocations that were idle since the last sweep, and slides the rest together. */
function sweep(spared: Allocation): void {
  needStackRoom();
  // Evicting allocates and so may fail. It comes first, while nothing has moved.
  for (const allocation of allocations) {
    if (allocation === spared || !allocation?.isIdle()) continue;
    allocation.evict();
    allocations[allocation.listedAt] = undefined;
  }
  let kept = 0;
  top = Address.AfterScratch;
  for (const allocation of allocations) {
    if (allocation === undefined) continue;
    allocation.markIdle(top);
    allocation.listedAt = kept;
    allocations[kept++] = allocation;
    top += allocation.bytes;
  }
  allocations.length = kept;
}
