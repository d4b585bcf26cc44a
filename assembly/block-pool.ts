import { Size } from "../src/engine/wasm/abi";
import { Keys } from "./keys";

/** Entries in a full block. */
export const BLOCK: u32 = 64;
export const STRIDE: u32 = Size.Stride;

/**
 * A run of entries. The slack takes the overhang of a stride, which starts at entry 63 at most.
 *
 *   | 64 keys | 16 slack | 64 ids | 15 slack | offset of the next block |
 */
export class Block {
  @inline static bytes<K>(): u32 {
    return (BLOCK + STRIDE) * (sizeof<K>() + 4);
  }

  @inline static ids<K>(block: usize): usize {
    return block + (BLOCK + STRIDE) * sizeof<K>();
  }

  @inline static link<K>(block: usize): usize {
    return block + Block.bytes<K>() - 4;
  }

  /** Copies a stride of entries. The target may overlap the source, if it is the higher. */
  static copy<K>(toKeys: usize, toIds: usize, keys: usize, ids: usize): void {
    if (sizeof<K>() === 8) Block.copyLine(toKeys + 64, keys + 64);
    Block.copyLine(toKeys, keys);
    Block.copyLine(toIds, ids);
  }

  /** Writes a stride of the largest key. */
  @inline static pad<K>(keys: usize): void {
    const largest = v128.splat<K>(Keys.largest<K>());
    if (sizeof<K>() === 8) Block.storeLine(keys + 64, largest, largest, largest, largest);
    Block.storeLine(keys, largest, largest, largest, largest);
  }

  @inline private static copyLine(to: usize, from: usize): void {
    Block.storeLine(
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

/** An unsorted list of entries, oldest first: full blocks, then a tail block that has room. */
@unmanaged
export class Bucket {
  head: u32;
  tail: u32;
  /** Entries in the tail. */
  fill: u32;
  fullBlocks: u32;
  /** A reservoir (Vitter's algorithm R) of full blocks; the fourth slot takes the rejects. */
  sample0: u32;
  sample1: u32;
  sample2: u32;
  rejected: u32;

  @inline get size(): u32 {
    return this.fullBlocks * BLOCK + this.fill;
  }
}

/** Hands out blocks, named by their offset from the pool, and keeps buckets' lists of them. */
@unmanaged
export class BlockPool<K> {
  private firstFree: u32;
  private firstUnused: u32;
  /** Seeded by the caller, so that no fixed input gets bad pivots every time. */
  random: u32;

  @inline reset(firstBlock: usize): void {
    this.firstFree = 0;
    this.firstUnused = <u32>(firstBlock - changetype<usize>(this));
  }

  /** The address where the blocks handed out so far end. */
  @inline get end(): usize {
    return this.address(this.firstUnused);
  }

  @inline address(block: u32): usize {
    return changetype<usize>(this) + block;
  }

  @inline next(block: u32): u32 {
    return load<u32>(Block.link<K>(this.address(block)));
  }

  /** Cannot run out: a heap's region has room for its worst case. */
  @inline take(): u32 {
    let block = this.firstFree;
    if (block) {
      this.firstFree = this.next(block);
    } else {
      block = this.firstUnused;
      this.firstUnused = block + Block.bytes<K>();
    }
    return block;
  }

  @inline release(block: u32): void {
    store<u32>(Block.link<K>(this.address(block)), this.firstFree);
    this.firstFree = block;
  }

  open(bucket: Bucket): void {
    const block = this.take();
    bucket.head = block;
    bucket.tail = block;
    bucket.fill = 0;
    bucket.fullBlocks = 0;
  }

  @inline append(bucket: Bucket, key: K, id: u32): void {
    const tail = this.address(bucket.tail);
    const fill = bucket.fill;
    Keys.put<K>(tail, fill, key);
    store<u32>(Block.ids<K>(tail) + fill * 4, id);
    bucket.fill = fill + 1;
    if (fill === BLOCK - 1) this.extend(bucket);
  }

  appendRun(bucket: Bucket, keys: usize, ids: usize, count: u32): void {
    for (let index: u32 = 0; index < count; index += STRIDE) {
      const tail = this.address(bucket.tail);
      Block.copy<K>(
        tail + bucket.fill * sizeof<K>(),
        Block.ids<K>(tail) + bucket.fill * 4,
        keys + index * sizeof<K>(),
        ids + index * 4,
      );
      bucket.fill += min<u32>(STRIDE, count - index);
      if (bucket.fill >= BLOCK) this.extend(bucket);
    }
  }

  /** Moves all of `source` behind the entries of `bucket`. */
  appendBucket(bucket: Bucket, source: Bucket): void {
    let block = source.head;
    for (let left = <i32>source.fullBlocks; left >= 0; left--) {
      const address = this.address(block);
      const next = this.next(block);
      this.appendRun(bucket, address, Block.ids<K>(address), left ? BLOCK : source.fill);
      this.release(block);
      block = next;
    }
  }

  prepend(bucket: Bucket, fullBlock: u32): void {
    store<u32>(Block.link<K>(this.address(fullBlock)), bucket.head);
    bucket.head = fullBlock;
    this.countFullBlock(bucket, fullBlock);
  }

  /** Drops a full head block. */
  @inline behead(bucket: Bucket): void {
    const next = this.next(bucket.head);
    this.release(bucket.head);
    bucket.fullBlocks--;
    bucket.head = bucket.sample0 = bucket.sample1 = bucket.sample2 = next;
  }

  /** Follows a full tail with a new one, which gets what ran into the slack. */
  extend(bucket: Bucket): void {
    const full = this.address(bucket.tail);
    const block = this.take();
    const tail = this.address(block);
    Block.copy<K>(
      tail,
      Block.ids<K>(tail),
      full + BLOCK * sizeof<K>(),
      Block.ids<K>(full) + BLOCK * 4,
    );
    store<u32>(Block.link<K>(full), block);
    this.countFullBlock(bucket, bucket.tail);
    bucket.tail = block;
    bucket.fill -= BLOCK;
  }

  /** A key that is likely to be near the median, whatever the order. Needs a full block. */
  @inline pivot(bucket: Bucket): K {
    if (bucket.fullBlocks < 3) return this.sampleOf(bucket.head);
    return Keys.median<K>(
      this.sampleOf(bucket.sample0),
      this.sampleOf(bucket.sample1),
      this.sampleOf(bucket.sample2),
    );
  }

  private sampleOf(block: u32): K {
    const step = BLOCK / 3;
    const keys = this.address(block) + this.draw(step) * sizeof<K>();
    return Keys.median<K>(Keys.at<K>(keys, 0), Keys.at<K>(keys, step), Keys.at<K>(keys, 2 * step));
  }

  /** A pseudo-random number below `limit`. */
  @inline private draw(limit: u32): u32 {
    this.random = this.random * 1664525 + 1013904223;
    return <u32>((<u64>this.random * limit) >> 32);
  }

  @inline private countFullBlock(bucket: Bucket, block: u32): void {
    const seen = bucket.fullBlocks++;
    const slot = select<u32>(seen, min<u32>(this.draw(seen + 1), 3), seen < 3);
    store<u32>(changetype<usize>(bucket) + slot * 4, block, offsetof<Bucket>("sample0"));
  }
}
