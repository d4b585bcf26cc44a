// The one memory that all small queues share, managed as a cache.
//
// Nothing tells us in time that a queue was abandoned: finalizers and WeakRefs both wait for the
// event loop. So allocation bumps a pointer, and every few megabytes a sweep marks all tenants
// asleep. One that is still asleep at the next sweep is copied out to an ordinary array that only
// its queue refers to. The garbage collector takes that, or the queue's next call copies it back.

import { Address, Size } from "./abi.ts";
import { Arena, pagesFor } from "./arena.ts";
import { kernelModule } from "./module.ts";

/** The least allocation between two sweeps, and so the least that an idle queue outlasts. */
const SWEEP_INTERVAL = 8 << 20;
/** Keeps addresses positive as 32-bit integers. */
const HOME_LIMIT = 2 ** 31 - 2 ** 20;

export interface Tenant {
  base: number;
  bytes: number;
  readonly awake: boolean;
  /** Its place among the tenants, or -1. */
  slot: number;
  /** It has moved, or may be evicted. Its next call has to wake it. */
  sleep(): void;
  isBlank(): boolean;
  evict(): void;
  /** The memory has grown, and its old views are detached. */
  locate(): void;
}

export let home: Arena;
let failure: { cause: unknown } | undefined;
/** In address order, with a gap for each that has left. */
const tenants: (Tenant | undefined)[] = [];
let top: number = Address.Regions;
let nextSweep: number = top + SWEEP_INTERVAL;

export function newArena(end: number): Arena {
  const arena = new Arena(kernelModule(), new WebAssembly.Memory({ initial: pagesFor(end) }));
  arena.kernel.prepare();
  return arena;
}

/** Tries once. Gives the reason if WASM cannot run here. */
export function startWasm(): { cause: unknown } | undefined {
  if (home !== undefined || failure !== undefined) return failure;
  try {
    home = newArena(top);
  } catch (cause) {
    failure = { cause };
  }
  return failure;
}

/** Gives a tenant `bytes` at home. If it lives there already, its contents come along. */
export function lodge(tenant: Tenant, bytes: number): void {
  if (endAfterLodging(tenant, bytes) > nextSweep) {
    sweep(tenant);
    // In proportion to what is kept, so that sweeping costs a constant for each byte allocated.
    nextSweep = top + bytes + Math.max(SWEEP_INTERVAL, top / 2);
  }
  try {
    cover(endAfterLodging(tenant, bytes));
  } catch {
    // The first sweep puts everyone else to sleep, and the second evicts them.
    sweep(tenant);
    sweep(tenant);
    cover(endAfterLodging(tenant, bytes));
  }
  if (!isLast(tenant)) {
    if (tenant.slot >= 0) {
      home.bytes.copyWithin(top, tenant.base, tenant.base + Math.min(tenant.bytes, bytes));
      tenants[tenant.slot] = undefined;
    }
    tenant.base = top;
    tenant.slot = tenants.push(tenant) - 1;
  }
  tenant.bytes = bytes;
  top = tenant.base + bytes;
}

/** Brings an evicted tenant back. That starts no sweep, or queues in use would evict each other. */
export function readmit(tenant: Tenant): void {
  nextSweep += tenant.bytes;
  lodge(tenant, tenant.bytes);
}

export function leave(tenant: Tenant): void {
  if (isLast(tenant)) {
    tenants.pop();
    top = tenant.base;
  } else if (tenant.slot >= 0) {
    tenants[tenant.slot] = undefined;
  }
  tenant.slot = -1;
}

function isLast(tenant: Tenant): boolean {
  return tenant.slot >= 0 && tenant.slot === tenants.length - 1;
}

function endAfterLodging(tenant: Tenant, bytes: number): number {
  return (isLast(tenant) ? tenant.base : top) + bytes;
}

function cover(end: number): void {
  if (end > HOME_LIMIT) throw new RangeError("No WASM memory is left for this queue");
  // Growing detaches every view and is slow, so take large steps; untouched pages cost nothing.
  if (end + Size.Overread > home.bytes.length) {
    home.cover(Math.min(end + Math.max(end >> 3, 1 << 20), HOME_LIMIT));
    for (const tenant of tenants) tenant?.locate();
  }
}

/** Evicts the tenants that slept since the last sweep, and slides the rest together. */
function sweep(spared: Tenant): void {
  // Evicting allocates and so may fail. It comes first, while nothing has moved.
  for (const tenant of tenants) {
    if (tenant === undefined || tenant === spared || (tenant.awake && !tenant.isBlank())) continue;
    tenant.sleep();
    tenant.evict();
    tenants[tenant.slot] = undefined;
    tenant.slot = -1;
  }
  let kept = 0;
  top = Address.Regions;
  for (const tenant of tenants) {
    if (tenant === undefined) continue;
    if (tenant.base !== top) home.bytes.copyWithin(top, tenant.base, tenant.base + tenant.bytes);
    tenant.base = top;
    tenant.slot = kept;
    tenant.sleep();
    tenants[kept++] = tenant;
    top += tenant.bytes;
  }
  tenants.length = kept;
}
