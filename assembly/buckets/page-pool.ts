import { KeyType, Size } from "../../src/engine/wasm/abi";
import { Keys } from "../keys";

/** Entries in a full page. */
export const PAGE: u32 = 256;
export const STRIDE: u32 = Size.Stride;

/**
 * A run of entries. The slack takes the overhang of a stride, which starts at entry 255 at most.
 *
 *   | 256 keys | 16 slack | 256 ids | 15 slack | offset of the next page |
 */
export class Page {
  @inline static bytes<K>(): u32 {
    return (PAGE + STRIDE) * (sizeof<K>() + 4);
  }

  @inline static ids<K>(page: usize): usize {
    return page + (PAGE + STRIDE) * sizeof<K>();
  }

  @inline static link<K>(page: usize): usize {
    return page + Page.bytes<K>() - 4;
  }

  /** Copies a stride of entries. The target may overlap the source, if it is the lower. */
  static copy<K>(toKeys: usize, toIds: usize, keys: usize, ids: usize): void {
    Page.copyLine(toKeys, keys);
    if (sizeof<K>() === 8) Page.copyLine(toKeys + 64, keys + 64);
    Page.copyLine(toIds, ids);
  }

  /** Writes a stride of the largest key. */
  static pad<K>(keys: usize): void {
    const largest = v128.splat<K>(Keys.largest<K>());
    if (sizeof<K>() === 8) Page.storeLine(keys + 64, largest, largest, largest, largest);
    Page.storeLine(keys, largest, largest, largest, largest);
  }

  @inline private static copyLine(to: usize, from: usize): void {
    Page.storeLine(
      to,
      v128.load(from),
      v128.load(from, 16),
      v128.load(from, 32),
      v128.load(from, 48),
    );
  }

  @inline private static storeLine(to: usize, a: v128, b: v128, c: v128, d: v128): void {
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
}

/** An unsorted list of entries: full pages, then a tail page that has room. */
@unmanaged
export class Bucket {
  tail: u32;
  /** Entries in the tail. */
  fill: u32;
  head: u32;
  fullPages: u32;

  @inline get size(): u32 {
    return this.fullPages * PAGE + this.fill;
  }
}

/**
 * Hands out pages, and keeps buckets' lists of them. It is the start of its region, and names a
 * page by its offset from there.
 */
@unmanaged
export class PagePool<K> {
  type: KeyType;
  /** Where the bytes that were never handed out begin. */
  used: u32;
  firstFree: u32;
  /** Seeded by the caller, so that no fixed input gets bad pivots every time. */
  random: u32;

  @inline address(page: u32): usize {
    return changetype<usize>(this) + page;
  }

  @inline next(page: u32): u32 {
    return load<u32>(Page.link<K>(this.address(page)));
  }

  /** Cannot run out: a heap's region has room for its worst case. */
  @inline allocate(bytes: u32): u32 {
    this.used += bytes;
    return this.used - bytes;
  }

  @inline take(): u32 {
    const page = this.firstFree;
    if (!page) return this.allocate(Page.bytes<K>());
    this.firstFree = this.next(page);
    return page;
  }

  /** Gives the page that followed it. */
  @inline release(page: u32): u32 {
    const next = this.next(page);
    store<u32>(Page.link<K>(this.address(page)), this.firstFree);
    this.firstFree = page;
    return next;
  }

  open(bucket: Bucket): void {
    const page = this.take();
    bucket.head = page;
    bucket.tail = page;
    bucket.fill = 0;
    bucket.fullPages = 0;
  }

  appendRun(bucket: Bucket, keys: usize, ids: usize, count: u32): void {
    for (let index: u32 = 0; index < count; index += STRIDE) {
      const tail = this.address(bucket.tail);
      Page.copy<K>(
        tail + bucket.fill * sizeof<K>(),
        Page.ids<K>(tail) + bucket.fill * 4,
        keys + index * sizeof<K>(),
        ids + index * 4,
      );
      bucket.fill += min<u32>(STRIDE, count - index);
      if (bucket.fill >= PAGE) this.extend(bucket);
    }
  }

  /** Moves all of `source` behind the entries of `bucket`. */
  appendBucket(bucket: Bucket, source: Bucket): void {
    let page = source.head;
    for (let left = <i32>source.fullPages; left >= 0; left--) {
      const keys = this.address(page);
      this.appendRun(bucket, keys, Page.ids<K>(keys), left ? PAGE : source.fill);
      page = this.release(page);
    }
  }

  /** Follows a full tail with a new one, which gets what ran into the slack. */
  extend(bucket: Bucket): void {
    const full = this.address(bucket.tail);
    const page = this.take();
    const tail = this.address(page);
    Page.copy<K>(tail, Page.ids<K>(tail), full + PAGE * sizeof<K>(), Page.ids<K>(full) + PAGE * 4);
    store<u32>(Page.link<K>(full), page);
    bucket.fullPages++;
    bucket.tail = page;
    bucket.fill -= PAGE;
  }

  /** A pseudo-random number below `limit`. */
  @inline draw(limit: u32): u32 {
    this.random = this.random * 1664525 + 1013904223;
    return <u32>((<u64>this.random * limit) >> 32);
  }
}
