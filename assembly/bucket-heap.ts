// A priority queue that sorts only what is about to be popped: the QuickHeap of Navarro and
// Paredes, with the buckets and vector partition of Groot Koerkamp's SimdQuickHeap.
//
//   | header | front keys | inbox keys | front ids | inbox ids | bounds | buckets | blocks ... |
//                                                              ^ a small heap ends here
//
// The caller appends to the inbox and pops from the end of the front, which is sorted with the
// largest key first. It owns both counts, and calls in only when one of them is used up.
//
// Invariant: front <= the nearest bucket <= its bound <= the next bucket ... <= bucket 0, and of
// two equal keys the older is nearer, or earlier in the same bucket. So a bucket whose bound
// equals that of its nearer neighbour holds one key only, and is already in order.

import { Address, KeyType, Size } from "../src/engine/wasm/abi";
import { auditIsDue } from "./audit";
import { BLOCK, Block, BlockPool, Bucket } from "./block-pool";
import { Keys } from "./keys";
import { partition } from "./partition";
import { rankSort } from "./rank-sort";

/** Entries in the front, and in the inbox. A heap of this capacity or less has no buckets. */
const FULL_ROOM: u32 = 96;
/** A bucket of this size or less is sorted rather than split. */
const SORT_LIMIT: u32 = 32;
/** `depthLimit` of the largest heap. */
const MAX_DEPTH: u32 = 50;
const ROUTES: usize = Address.Scratch;

function roomFor(capacity: u32): u32 {
  return min<u32>((capacity + 3) & ~3, FULL_ROOM);
}

/** Comfortably above the 2 log3(capacity) buckets that `mergeBuckets` can leave. */
function depthLimit(capacity: u32): u32 {
  return capacity > FULL_ROOM ? 2 * (32 - clz<u32>(capacity - 1)) - 8 : 0;
}

export function bucketBytes(type: KeyType, capacity: u32): f64 {
  const keyBytes: u32 = type === KeyType.I32 ? 4 : 8;
  const small = Size.Header + 2 * roomFor(capacity) * (keyBytes + 4);
  if (capacity <= FULL_ROOM) return small;
  // Every bucket has one block that is not full, and a partition borrows a few.
  const blocks = capacity / BLOCK + depthLimit(capacity) + 3;
  return (
    <f64>(small + MAX_DEPTH * (16 + 5 * keyBytes)) + <f64>blocks * (BLOCK + 4) * (keyBytes + 4)
  );
}

@unmanaged
export class BucketHeap<K> {
  type: KeyType;
  room: u32;
  private capacity: u32;
  /** Buckets in use; the nearest is the last. */
  private depth: u32;
  /** Entries in buckets. */
  private stored: u32;
  private readBucket: u32;
  private readBlock: u32;

  /** Its fields follow these in the header. */
  @inline private get pool(): BlockPool<K> {
    return changetype<BlockPool<K>>(changetype<usize>(this) + offsetof<BucketHeap<K>>());
  }

  @inline private get frontKeys(): usize {
    return changetype<usize>(this) + Size.Header;
  }

  @inline private get inboxKeys(): usize {
    return this.frontKeys + this.room * sizeof<K>();
  }

  @inline private get frontIds(): usize {
    return this.frontKeys + this.room * 2 * sizeof<K>();
  }

  @inline private get inboxIds(): usize {
    return this.frontIds + this.room * 4;
  }

  @inline private get bounds(): usize {
    return this.frontKeys + FULL_ROOM * 2 * (sizeof<K>() + 4);
  }

  @inline private bound(level: u32): K {
    return Keys.at<K>(this.bounds, level);
  }

  @inline private bucket(level: u32): Bucket<K> {
    return changetype<Bucket<K>>(
      this.bounds + MAX_DEPTH * sizeof<K>() + level * offsetof<Bucket<K>>(),
    );
  }

  init(type: KeyType, capacity: u32): u32 {
    this.type = type;
    this.room = 0;
    this.depth = 0;
    this.stored = 0;
    return this.grow(capacity);
  }

  /** Spreads out into a region that has grown. Gives the room of the front and of the inbox. */
  grow(capacity: u32): u32 {
    const oldRoom = this.room;
    const inboxKeys = this.inboxKeys;
    const frontIds = this.frontIds;
    const inboxIds = this.inboxIds;
    this.capacity = capacity;
    this.room = roomFor(capacity);
    if (oldRoom) {
      memory.copy(this.inboxIds, inboxIds, oldRoom * 4);
      memory.copy(this.frontIds, frontIds, oldRoom * 4);
      memory.copy(this.inboxKeys, inboxKeys, oldRoom * sizeof<K>());
    }
    if (capacity > FULL_ROOM && !this.depth) {
      this.pool.reset(changetype<usize>(this.bucket(MAX_DEPTH)));
      this.pool.open(this.bucket(0));
      this.addLevel(Keys.largest<K>());
    }
    return this.room;
  }

  /** Empties the inbox and, if asked, refills an empty front. Gives the front's new count. */
  @inline settle(front: u32, inbox: u32, refill: bool): u32 {
    if (inbox) front = this.absorb(front, inbox);
    if (refill && !front && this.stored) {
      front = this.refill();
      this.stored -= front;
    }
    if (auditIsDue(this.stored)) this.audit(front);
    return front;
  }

  /** Stages the next few blocks, nearest bucket first. Gives the entry count, or 0 at the end. */
  read(restart: bool): u32 {
    if (restart) {
      this.readBucket = this.depth;
      this.readBlock = 0;
    }
    let staged: u32 = 0;
    while (this.readBucket && staged + BLOCK <= <u32>Size.Stage) {
      const bucket = this.bucket(this.readBucket - 1);
      const block = this.readBlock ? this.readBlock : bucket.head;
      const isTail = block === bucket.tail;
      const count = isTail ? bucket.fill : BLOCK;
      const keys = this.pool.address(block);
      memory.copy(Address.StagedKeys + staged * sizeof<K>(), keys, count * sizeof<K>());
      memory.copy(Address.StagedIds + staged * 4, Block.ids<K>(keys), count * 4);
      staged += count;
      this.readBlock = isTail ? 0 : this.pool.next(block);
      if (isTail) this.readBucket--;
    }
    return staged;
  }

  @inline private addLevel(bound: K): void {
    Keys.put<K>(this.bounds, this.depth++, bound);
  }

  private absorb(front: u32, count: u32): u32 {
    const keys = this.inboxKeys;
    const ids = this.inboxIds;
    const allFit = !this.depth || (!this.stored && front + count <= SORT_LIMIT + 16);
    if (!front && allFit) {
      rankSort<K>(keys, ids, count, this.frontKeys, this.frontIds);
      return count;
    }
    if (!front && this.depth === 1) {
      this.pool.appendRun(this.bucket(0), keys, ids, count);
      this.stored += count;
      return 0;
    }
    if (!allFit) this.route(count);
    for (let index: u32 = 0; index < count; index++) {
      const key = Keys.at<K>(keys, index);
      const id = load<u32>(ids + index * 4);
      if (front === FULL_ROOM) front = this.spill();
      if (allFit || (front && key < load<K>(this.frontKeys))) {
        this.insertInFront(front++, key, id);
      } else {
        this.pool.append(this.bucket(load<u32>(index * sizeof<K>(), ROUTES)), key, id);
        this.stored++;
      }
    }
    return front;
  }

  /** Finds each inbox entry's bucket: its level is the number of bounds above its key. */
  @inline private route(count: u32): void {
    const keys = this.inboxKeys;
    const end = this.bounds + this.depth * sizeof<K>();
    for (let offset: usize = 0; offset < count * sizeof<K>(); offset += 32) {
      const first = v128.load(keys + offset);
      const second = v128.load(keys + offset, 16);
      let firstLevels = i32x4.splat(0);
      let secondLevels = firstLevels;
      for (let bound = this.bounds + sizeof<K>(); bound < end; bound += sizeof<K>()) {
        const bounds = v128.load_splat<K>(bound);
        firstLevels = Keys.tally<K>(firstLevels, v128.lt<K>(first, bounds));
        secondLevels = Keys.tally<K>(secondLevels, v128.lt<K>(second, bounds));
      }
      v128.store(offset, firstLevels, ROUTES);
      v128.store(offset, secondLevels, ROUTES + 16);
    }
  }

  @inline private insertInFront(count: u32, key: K, id: u32): void {
    const keys = this.frontKeys;
    const ids = this.frontIds;
    let place = count;
    for (; place && Keys.at<K>(keys, place - 1) <= key; place--) {
      Keys.put<K>(keys, place, Keys.at<K>(keys, place - 1));
      store<u32>(ids + place * 4, load<u32>(ids + place * 4 - 4));
    }
    Keys.put<K>(keys, place, key);
    store<u32>(ids + place * 4, id);
  }

  /** Hands the far end of a full front back to the nearest bucket, so it adds no level. */
  private spill(): u32 {
    const block = this.pool.take();
    const keys = this.pool.address(block);
    copyReversed<K>(this.frontKeys, this.frontIds, BLOCK, keys, Block.ids<K>(keys));
    this.pool.prepend(this.bucket(this.depth - 1), block);
    this.stored += BLOCK;
    const kept = FULL_ROOM - BLOCK;
    memory.copy(this.frontKeys, this.frontKeys + BLOCK * sizeof<K>(), kept * sizeof<K>());
    memory.copy(this.frontIds, this.frontIds + BLOCK * 4, kept * 4);
    return kept;
  }

  private refill(): u32 {
    while (true) {
      const level = this.depth - 1;
      const nearest = this.bucket(level);
      const size = nearest.size;
      if (size > SORT_LIMIT) {
        this.splitNearest();
      } else if (size) {
        const keys = this.pool.address(nearest.tail);
        rankSort<K>(keys, Block.ids<K>(keys), size, this.frontKeys, this.frontIds);
        nearest.fill = 0;
        return size;
      } else if (this.bound(level) === this.bound(level - 1) && this.bucket(level - 1).size) {
        // Level 0 cannot come here: some bucket has entries.
        return this.takeEquals(this.bucket(level - 1));
      } else {
        this.pool.release(nearest.tail);
        this.depth = level;
      }
    }
  }

  private takeEquals(bucket: Bucket<K>): u32 {
    const block = bucket.head;
    const keys = this.pool.address(block);
    const count = bucket.fullBlocks ? BLOCK : bucket.fill;
    copyReversed<K>(keys, Block.ids<K>(keys), count, this.frontKeys, this.frontIds);
    if (bucket.fullBlocks) {
      bucket.fullBlocks--;
      bucket.head = this.pool.next(block);
      this.pool.release(block);
    } else {
      bucket.fill = 0;
    }
    return count;
  }

  @inline private splitNearest(): void {
    if (this.depth + 2 > depthLimit(this.capacity)) this.mergeBuckets();
    const far = this.bucket(this.depth - 1);
    const near = this.bucket(this.depth);
    const pivot = this.pool.pivot(far);
    partition<K>(this.pool, far, near, pivot);
    this.addLevel(pivot);
    if (near.size || pivot === Keys.largest<K>()) return;
    // Nothing is below the pivot. Set its equals apart, behind an empty bucket of the same bound.
    this.pool.release(near.tail);
    partition<K>(this.pool, far, near, Keys.above<K>(pivot));
    this.pool.open(this.bucket(this.depth));
    this.addLevel(pivot);
  }

  /**
   * Stops levels piling up, by joining neighbours that are small beside all that is nearer. The
   * nearest bucket is left alone, so that splitting it always makes progress.
   */
  private mergeBuckets(): void {
    let ahead = this.bucket(this.depth - 1).size;
    for (let level = this.depth - 2; level > 0; level--) {
      const near = this.bucket(level);
      const far = this.bucket(level - 1);
      if (near.size + far.size > max<u32>(2 * ahead, 2 * BLOCK)) {
        ahead += near.size;
        continue;
      }
      this.pool.appendBucket(near, far);
      const nearer = this.depth-- - level;
      memory.copy(changetype<usize>(far), changetype<usize>(near), nearer * offsetof<Bucket<K>>());
      const bound = this.bounds + level * sizeof<K>();
      memory.copy(bound, bound + sizeof<K>(), (nearer - 1) * sizeof<K>());
    }
  }

  private audit(front: u32): void {
    for (let index: u32 = 1; index < front; index++) {
      assert(Keys.at<K>(this.frontKeys, index) <= Keys.at<K>(this.frontKeys, index - 1));
    }
    assert(front <= this.room && this.depth <= depthLimit(this.capacity));
    let stored: u32 = 0;
    for (let level: u32 = 0; level < this.depth; level++) {
      const bucket = this.bucket(level);
      let block = bucket.head;
      for (let index: u32 = 0; index < bucket.size; index++) {
        const key = Keys.at<K>(this.pool.address(block), index % BLOCK);
        assert(key <= this.bound(level));
        assert(level + 1 === this.depth || key >= this.bound(level + 1));
        assert(!front || key >= load<K>(this.frontKeys));
        if (index % BLOCK === BLOCK - 1) block = this.pool.next(block);
      }
      assert(block === bucket.tail && bucket.fill < BLOCK);
      stored += bucket.size;
    }
    assert(stored === this.stored);
    const used = this.depth ? this.pool.end - changetype<usize>(this) : 0;
    assert(<f64>used <= bucketBytes(this.type, this.capacity));
  }
}

function copyReversed<K>(keys: usize, ids: usize, count: u32, toKeys: usize, toIds: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    const place = count - 1 - index;
    Keys.put<K>(toKeys, place, Keys.at<K>(keys, index));
    store<u32>(toIds + place * 4, load<u32>(ids + index * 4));
  }
}
