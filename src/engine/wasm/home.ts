// The one memory that all small queues share, managed as a cache.
//
// Nothing tells us in time that a queue was abandoned: finalizers and WeakRefs both wait for the
// event loop. So allocation bumps a pointer, and every few megabytes a sweep sets all tenants
// dozing. One that still dozes at the next sweep is copied out to an ordinary array that only its
// queue refers to. The garbage collector takes that, or the queue's next call copies it back.

import { needStackRoom } from "../../stack-room.ts";
import { Address, Size } from "./abi.ts";
import { Arena, type KernelSource, pagesFor } from "./arena.ts";
import { TREE } from "./kernels.ts";

/** The least allocation between two sweeps, and so the least that an idle queue outlasts. */
const SWEEP_INTERVAL = 4 << 20;
/**
 * Enough for two rounds of sweeping. Growing detaches a buffer, and after the first time that
 * happens V8 checks for it at every access to any typed array of the program.
 */
const FIRST_SIZE = 3 * SWEEP_INTERVAL;
/** Keeps addresses positive as 32-bit integers. */
const HOME_LIMIT = 2 ** 31 - 2 ** 20;

export interface Tenant {
  readonly base: number;
  readonly bytes: number;
  /** Its index among the tenants, while it is one. */
  ticket: number;
  isDozing(): boolean;
  /** Moves to `base`, which is no higher, and dozes there. */
  doze(base: number): void;
  /** Takes its contents out. */
  evict(): void;
  /** The memory has grown, and its old views are detached. */
  locate(): void;
}

export let home: Arena;
let failure: { cause: unknown } | undefined;
/**
 * In address order, with a gap for each that has left. Not a Set, whose outgrown tables would keep
 * abandoned queues alive until a full collection.
 */
const tenants: (Tenant | undefined)[] = [];
let top: number = Address.Regions;
let nextSweep: number = top + SWEEP_INTERVAL;

export function newArena<Exports>(end: number, source: KernelSource<Exports>): Arena {
  // First, so that no memory is mapped where nothing can be compiled.
  source.compile();
  const arena = new Arena(new WebAssembly.Memory({ initial: pagesFor(end) }));
  arena.kernelFrom(source);
  return arena;
}

export function hasTriedWasm(): boolean {
  return home !== undefined || failure !== undefined;
}

/** Tries once. Gives the reason if WASM cannot run here. */
export function startWasm(): { cause: unknown } | undefined {
  if (hasTriedWasm()) return failure;
  needStackRoom();
  try {
    home = newArena(FIRST_SIZE, TREE);
  } catch (cause) {
    failure = { cause };
  }
  return failure;
}

/**
 * Makes `tenant` the last, with `bytes` of room, and gives its new base. If it lived here already,
 * its contents are still at its old base, for it to move.
 */
export function lodge(tenant: Tenant, bytes: number): number {
  if (baseFor(tenant) + bytes > nextSweep) {
    sweep(tenant);
    // In proportion to what is kept, so that sweeping costs a constant for each byte allocated.
    nextSweep = top + bytes + Math.max(SWEEP_INTERVAL, top / 2);
  }
  try {
    cover(baseFor(tenant) + bytes);
  } catch {
    // The first sweep sets everyone else dozing, and the second evicts them.
    sweep(tenant);
    sweep(tenant);
    cover(baseFor(tenant) + bytes);
  }
  const base = baseFor(tenant);
  vacate(tenant);
  tenant.ticket = tenants.push(tenant) - 1;
  top = base + bytes;
  return base;
}

/** Brings an evicted tenant back. That starts no sweep, or queues in use would evict each other. */
export function readmit(tenant: Tenant): number {
  needStackRoom();
  nextSweep += tenant.bytes;
  return lodge(tenant, tenant.bytes);
}

export function leave(tenant: Tenant): void {
  const base = baseFor(tenant);
  vacate(tenant);
  // Last, so that a full stack never frees the room of a tenant that is still listed.
  top = base;
}

function vacate(tenant: Tenant): void {
  if (tenants[tenant.ticket] !== tenant) return;
  if (tenant.ticket === tenants.length - 1) tenants.pop();
  else tenants[tenant.ticket] = undefined;
}

/** The last tenant grows where it is. */
function baseFor(tenant: Tenant): number {
  return tenant.base + tenant.bytes === top && tenants[tenant.ticket] === tenant
    ? tenant.base
    : top;
}

function cover(end: number): void {
  if (end > HOME_LIMIT) throw new RangeError("No WASM memory is left for this queue");
  // Growing detaches every view and is slow, so take large steps; untouched pages cost nothing.
  if (end + Size.Overread > home.bytes.length) {
    home.cover(Math.min(end + Math.max(end >> 3, 1 << 20), HOME_LIMIT));
    for (const tenant of tenants) tenant?.locate();
  }
}

/** Evicts the tenants that dozed since the last sweep, and slides the rest together. */
function sweep(spared: Tenant): void {
  needStackRoom();
  // Evicting allocates and so may fail. It comes first, while nothing has moved.
  for (const tenant of tenants) {
    if (tenant === spared || !tenant?.isDozing()) continue;
    tenant.evict();
    tenants[tenant.ticket] = undefined;
  }
  let kept = 0;
  top = Address.Regions;
  for (const tenant of tenants) {
    if (tenant === undefined) continue;
    tenant.doze(top);
    tenant.ticket = kept;
    tenants[kept++] = tenant;
    top += tenant.bytes;
  }
  tenants.length = kept;
}
