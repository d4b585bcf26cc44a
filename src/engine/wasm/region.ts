import { Address, Size } from "./abi.ts";
import type { Arena } from "./arena.ts";
import { home, leave, lodge, newArena, readmit, type Tenant } from "./home.ts";

/**
 * A larger region gets a memory of its own, where it grows in place, and which the garbage
 * collector frees whole. A browser allows only about a hundred memories, so the rest share one.
 */
const LARGEST_AT_HOME = 8 << 20;
const LARGEST_BLANK = 64 << 10;

/**
 * The bytes of one queue in linear memory. They may move between two calls, so every method of a
 * subclass starts by waking the region.
 */
export abstract class Region implements Tenant {
  awake = true;
  base = 0;
  bytes = 0;
  slot = -1;
  size = 0;
  capacity = 0;
  protected arena: Arena = home;
  /** The contents while evicted, unless there were no entries. */
  private image: Uint8Array | undefined = undefined;

  /** Writes the state of an empty queue. */
  protected abstract init(): void;

  /** Recomputes what depends on `base` or on the arena's views. */
  locate(): void {}

  sleep(): void {
    this.awake = false;
  }

  /** Whether evicting it would copy nothing and waking it would cost next to nothing. */
  isBlank(): boolean {
    return this.size === 0 && this.bytes < LARGEST_BLANK;
  }

  evict(): void {
    if (this.size > 0) this.image = this.arena.bytes.slice(this.base, this.base + this.bytes);
  }

  /** No comparator runs in WASM, so there is nothing to undo. */
  atomically<Result>(steps: () => Result): Result {
    return steps();
  }

  dispose(): void {
    leave(this);
  }

  protected wake(): void {
    if (this.awake) return;
    if (this.isEvicted()) {
      readmit(this);
      if (this.image === undefined) this.init();
      else this.arena.bytes.set(this.image, this.base);
      this.image = undefined;
    }
    this.awake = true;
    this.locate();
  }

  /**
   * Changes the size and keeps the contents that fit. If it throws, nothing has changed. Gives the
   * length after which the region is known to be all zeros.
   */
  protected allocate(wanted: number): number {
    const oldBytes = this.bytes;
    const bytes = Math.ceil(wanted / Size.Alignment) * Size.Alignment;
    if (this.arena !== home && bytes >= this.bytes) {
      this.arena.cover(this.base + bytes);
    } else if (bytes <= LARGEST_AT_HOME || !this.moveOut(bytes)) {
      const away = this.arena === home ? undefined : this.contents(bytes);
      lodge(this, bytes);
      if (away !== undefined) home.bytes.set(away, this.base);
      this.arena = home;
    }
    this.bytes = bytes;
    this.awake = true;
    this.locate();
    return this.arena === home ? bytes : oldBytes;
  }

  protected copyRegion(source: Region): void {
    this.wake();
    this.allocate(source.bytes);
    this.capacity = source.capacity;
    // Allocating may have moved or evicted the source.
    const contents = source.isEvicted() ? source.image : source.contents(source.bytes);
    if (contents === undefined) this.init();
    else this.arena.bytes.set(contents, this.base);
    this.size = source.size;
    this.locate();
  }

  private isEvicted(): boolean {
    return this.arena === home && this.slot < 0;
  }

  private contents(most: number): Uint8Array {
    return this.arena.bytes.subarray(this.base, this.base + Math.min(most, this.bytes));
  }

  /** Gives `false` if the runtime has no more memories to give. */
  private moveOut(bytes: number): boolean {
    let arena: Arena;
    try {
      arena = newArena(Address.Regions + bytes);
    } catch {
      return false;
    }
    arena.bytes.set(this.contents(bytes), Address.Regions);
    leave(this);
    this.arena = arena;
    this.base = Address.Regions;
    return true;
  }
}
