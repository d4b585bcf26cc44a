import { Keys } from "./keys";

/** Entries in a full block. */
export const BLOCK: u32 = 64;

/**
 * A run of entries. The slack takes the overhang of a vector store.
 *
 *   | 64 keys | 4 slack | 64 ids | 3 slack | offset of the next block |
 */
export class Block {
  @inline static bytes<K>(): u32 {
    return (BLOCK + 4) * (sizeof<K>() + 4);
  }

  @inline static ids<K>(block: usize): usize {
    return block + (BLOCK + 4) * sizeof<K>();
  }

  @inline static link<K>(block: usize): usize {
    return block + Block.bytes<K>() - 4;
  }
}

/** An unsorted list of entries, oldest first: full blocks, then a tail block that has room. */
@unmanaged
export class Bucket<K> {
  head: u32;
  tail: u32;
  /** Entries in the tail. */
  fill: u32;
  fullBlocks: u32;
  /** A reservoir (Vitter's algorithm R) of block medians; the fourth slot takes the rejects. */
  sample0: K;
  sample1: K;
  sample2: K;
  rejected: K;

  @inline get size(): u32 {
    return this.fullBlocks * BLOCK + this.fill;
  }
}

/** Hands out blocks, named by their offset from the pool, and keeps buckets' lists of them. */
@unmanaged
export class BlockPool<K> {
  private firstFree: u32;
  private firstUnused: u32;
  private random: u32;

  @inline reset(firstBlock: usize): void {
    this.firstFree = 0;
    this.firstUnused = <u32>(firstBlock - changetype<usize>(this));
    this.random = 1;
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

  @inline open(bucket: Bucket<K>): void {
    const block = this.take();
    bucket.head = block;
    bucket.tail = block;
    bucket.fill = 0;
    bucket.fullBlocks = 0;
  }

  @inline append(bucket: Bucket<K>, key: K, id: u32): void {
    const tail = this.address(bucket.tail);
    const fill = bucket.fill;
    Keys.put<K>(tail, fill, key);
    store<u32>(Block.ids<K>(tail) + fill * 4, id);
    bucket.fill = fill + 1;
    if (fill === BLOCK - 1) {
      this.extend(bucket);
      bucket.fill = 0;
    }
  }

  appendRun(bucket: Bucket<K>, keys: usize, ids: usize, count: u32): void {
    let fill = bucket.fill;
    let tail = this.address(bucket.tail);
    for (let index: u32 = 0; index < count; index += 4) {
      const from = keys + index * sizeof<K>();
      const to = tail + fill * sizeof<K>();
      v128.store(to, v128.load(from));
      if (sizeof<K>() === 8) v128.store(to, v128.load(from, 16), 16);
      v128.store(Block.ids<K>(tail) + fill * 4, v128.load(ids + index * 4));
      fill += min<u32>(4, count - index);
      if (fill >= BLOCK) {
        tail = this.extend(bucket);
        fill -= BLOCK;
      }
    }
    bucket.fill = fill;
  }

  /** Moves all of `source` behind the entries of `bucket`. */
  appendBucket(bucket: Bucket<K>, source: Bucket<K>): void {
    let block = source.head;
    for (let left = <i32>source.fullBlocks; left >= 0; left--) {
      const address = this.address(block);
      const next = this.next(block);
      this.appendRun(bucket, address, Block.ids<K>(address), left ? BLOCK : source.fill);
      this.release(block);
      block = next;
    }
  }

  @inline prepend(bucket: Bucket<K>, fullBlock: u32): void {
    store<u32>(Block.link<K>(this.address(fullBlock)), bucket.head);
    bucket.head = fullBlock;
    this.countFullBlock(bucket, this.address(fullBlock));
  }

  /** Follows a full tail with a new one, which gets what ran into the slack. Gives its address. */
  @inline extend(bucket: Bucket<K>): usize {
    const full = this.address(bucket.tail);
    const block = this.take();
    const tail = this.address(block);
    v128.store(tail, v128.load(full + BLOCK * sizeof<K>()));
    if (sizeof<K>() === 8) v128.store(tail, v128.load(full + BLOCK * sizeof<K>(), 16), 16);
    v128.store(Block.ids<K>(tail), v128.load(Block.ids<K>(full) + BLOCK * 4));
    store<u32>(Block.link<K>(full), block);
    bucket.tail = block;
    this.countFullBlock(bucket, full);
    return tail;
  }

  /** A key of the bucket that is likely to be near its median, whatever order it came in. */
  @inline pivot(bucket: Bucket<K>): K {
    if (bucket.fullBlocks) return Keys.median<K>(bucket.sample0, bucket.sample1, bucket.sample2);
    const tail = this.address(bucket.tail);
    const step = bucket.fill >> 2;
    return Keys.median<K>(
      Keys.at<K>(tail, step),
      Keys.at<K>(tail, step * 2),
      Keys.at<K>(tail, step * 3),
    );
  }

  @inline private countFullBlock(bucket: Bucket<K>, keys: usize): void {
    const random = this.random * 1664525 + 1013904223;
    this.random = random;
    const first = keys + ((random >> 12) & 15) * sizeof<K>();
    const sample = Keys.median<K>(
      Keys.at<K>(first, 0),
      Keys.at<K>(first, 24),
      Keys.at<K>(first, 48),
    );
    const seen = bucket.fullBlocks++;
    const drawn = <u32>((<u64>random * (seen + 1)) >> 32);
    const samples = changetype<usize>(bucket) + offsetof<Bucket<K>>("sample0");
    Keys.put<K>(samples, select<u32>(seen, min<u32>(drawn, 3), seen < 3), sample);
    Keys.put<K>(samples, select<u32>(3, 1, seen), sample);
    Keys.put<K>(samples, select<u32>(3, 2, seen), sample);
  }
}
