import { Address, Field, ScratchRegions, Size } from "./abi.ts";
import type { Arena } from "./arena.ts";
import type { KernelSource } from "./kernel.ts";
import {
  avoidScratchRegions,
  isInScratchRegion,
  leaveScratchRegion,
  takeScratchRegion,
} from "./scratch-regions.ts";
import {
  type Allocation,
  allocateShared,
  freeShared,
  newArena,
  readmit,
  sharedArena,
} from "./shared-arena.ts";

/**
 * A larger region gets a memory of its own, where it grows in place, and which the garbage
 * collector frees whole. So this is also the most that growth ever copies. A browser allows only
 * about a hundred memories, so the rest share one. This is 2.5 MiB, which holds a tree of 131,072 entries.
 */
export const LARGEST_SHARED: number = 5 << 19;
/** How long not to ask again after V8 refuses a memory, since each refusal costs three full collections. */
const REFUSAL_MS = 10_000;
let refusedAt: number = -Infinity;

/**
 * Where a region's bytes are. Only the first two can be used without `wake`.
 *
 *   Own <-- growth --- Shared -- sweep --> Idle -- sweep --> Evicted
 *                        ^-----------------'--- wake ----------'
 */
export const enum Residence {
  /** In a memory of its own. */
  Own = 0,
  /** In the shared arena. */
  Shared = 1,
  /** There too, but not used since the last sweep. */
  Idle = 2,
  /** In `image`, or nowhere if it has no entries. A region begins like this. */
  Evicted = 3,
}

/** The bytes of one queue in linear memory. They may move between two calls. */
export abstract class Region<Kernel> implements Allocation {
  abstract readonly size: number;
  capacity = 0;
  base = 0;
  bytes = 0;
  listedAt = 0;
  protected residence: Residence = Residence.Evicted;
  protected arena: Arena = sharedArena;
  /** Instantiated over the arena. */
  protected kernel: Kernel;
  private readonly source: KernelSource<Kernel>;
  private readonly largestShared: number;
  private image: Uint8Array | undefined = undefined;

  protected constructor(source: KernelSource<Kernel>, largestShared: number = LARGEST_SHARED) {
    this.source = source;
    this.largestShared = largestShared;
    this.kernel = sharedArena.kernelFrom(source);
  }

  /** Writes the state of an empty queue. */
  protected abstract init(): void;

  /** Recomputes what a subclass derives from `residence`, `base` or the arena's views. */
  locate(): void {}

  isIdle(): boolean {
    return this.residence === Residence.Idle;
  }

  markIdle(base: number): void {
    if (base !== this.base) sharedArena.bytes.copyWithin(base, this.base, this.end());
    this.base = base;
    this.residence = Residence.Idle;
    this.locate();
  }

  evict(): void {
    if (this.size > 0) this.image = sharedArena.bytes.slice(this.base, this.end());
    this.residence = Residence.Evicted;
  }

  dispose(): void {
    if (isInScratchRegion(this)) leaveScratchRegion(this);
    else freeShared(this);
  }

  /** Makes it usable. Gives whether it is in the shared arena. */
  protected wake(): boolean {
    return (
      this.residence !== Residence.Own &&
      (this.residence === Residence.Shared || this.returnToUse())
    );
  }

  private returnToUse(): true {
    const wasEvicted = this.residence === Residence.Evicted;
    if (wasEvicted && isInScratchRegion(this)) avoidScratchRegions();
    if (wasEvicted) this.base = readmit(this);
    this.residence = Residence.Shared;
    this.locate();
    if (wasEvicted) this.restore(this.image);
    this.image = undefined;
    return true;
  }

  /** For a new region, ahead of `allocate`. */
  protected startInScratchRegion(): void {
    this.base = takeScratchRegion(this);
    this.residence = Residence.Shared;
  }

  /** Enlarges a region that is new or awake. If it throws, nothing has changed. */
  protected allocate(wanted: number): void {
    const bytes = Math.ceil(wanted / Size.Alignment) * Size.Alignment;
    if (this.residence === Residence.Own) this.arena.cover(this.base + bytes);
    else if (bytes > ScratchRegions.Bytes || !isInScratchRegion(this)) this.move(bytes);
    this.bytes = bytes;
    this.locate();
  }

  /** For a region that is awake, and no larger than `source`. */
  protected copyRegion(source: Region<Kernel>): void {
    this.allocate(source.bytes);
    this.capacity = source.capacity;
    // Only now, since allocating may have moved or evicted the source.
    this.restore(source.contents());
  }

  private move(bytes: number): void {
    const isLarge = bytes > this.largestShared;
    const own = isLarge ? tryNewArena(Address.Regions + bytes, this.source) : undefined;
    const base = own === undefined ? allocateShared(this, bytes) : Address.Regions;
    const arena = own ?? sharedArena;
    const contents = this.contents();
    if (contents && (arena !== this.arena || base !== this.base)) arena.bytes.set(contents, base);
    if (own !== undefined) freeShared(this);
    leaveScratchRegion(this);
    this.arena = arena;
    this.kernel = arena.kernelFrom(this.source);
    this.base = base;
    this.residence = own === undefined ? Residence.Shared : Residence.Own;
  }

  private restore(contents: Uint8Array | undefined): void {
    if (contents === undefined) this.init();
    else this.arena.bytes.set(contents, this.base);
  }

  private contents(): Uint8Array | undefined {
    if (this.residence === Residence.Evicted) return this.image;
    return this.arena.bytes.subarray(this.base, this.end());
  }

  /** The address after the last byte in use. Capped, since `Field.Used` is garbage if a constructor threw. */
  private end(): number {
    return this.base + Math.min(this.bytes, this.arena.i32[(this.base + Field.Used) >> 2] >>> 0);
  }
}

/** Gives `undefined` if the runtime has no more memories to give. */
function tryNewArena<Kernel>(end: number, source: KernelSource<Kernel>): Arena | undefined {
  if (Math.abs(Date.now() - refusedAt) < REFUSAL_MS) return undefined;
  try {
    return newArena(end, source);
  } catch {
    refusedAt = Date.now();
    return undefined;
  }
}
