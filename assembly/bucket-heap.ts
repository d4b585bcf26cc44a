// A priority queue that sorts only what is about to be popped: the QuickHeap of Navarro and
// Paredes, with the buckets and vector partition of Groot Koerkamp's SimdQuickHeap.
//
//   | header | inbox keys | front keys | inbox ids | front ids | bounds | buckets | blocks ... |
//                                                              ^ a small heap ends here
//
// The caller appends to the inbox and pops from the end of the front, which is sorted with the
// largest key first. It owns both counts, and calls in when the inbox is full, the front is
// empty, or an entry in the inbox is due.
//
// Invariant: front <= the nearest bucket <= its bound <= the next bucket ... <= bucket 0, and of
// two equal keys the older is nearer, or earlier in the same bucket. So a bucket whose bound
// equals that of its nearer neighbour holds one key only, and is already in order.

import { Address, KeyType, Size } from "../src/engine/wasm/abi";
import { auditIsDue } from "./audit";
import { BLOCK, Block, BlockPool, Bucket, STRIDE } from "./block-pool";
import { Keys } from "./keys";
import { partition } from "./partition";
import { rankSort } from "./rank-sort";

/** Entries in the front, and in the inbox. A heap of this capacity or less has no buckets. */
const FULL_ROOM: u32 = 96;
/** A heap this small keeps everything in its front. */
const FRONT_ONLY: u32 = 48;
/** `depthLimit` of the largest heap. Tables of this length leave the blocks on cache lines. */
const MAX_DEPTH: u32 = 48;
/** Inserting one entry into the front costs as much as sorting this many again. */
const INSERTION_COST: u32 = 7;
const ROUTES: usize = Address.Scratch;
const MERGED_KEYS: usize = Address.Scratch + 1280;
const MERGED_IDS: usize = MERGED_KEYS + 1024;

function roomFor(capacity: u32): u32 {
  return min<u32>((capacity + 3) & ~3, FULL_ROOM);
}

/** Comfortably above the 2 log3(capacity) buckets that `mergeBuckets` can leave. */
function depthLimit(capacity: u32): u32 {
  return capacity > FULL_ROOM ? 2 * (32 - clz<u32>(capacity - 1)) - 8 : 0;
}

/** Slots for the inbox, the front, and the overhang of a stride. */
function slotsFor(room: u32): u32 {
  return 2 * room + STRIDE;
}

export function bucketBytes(type: KeyType, capacity: u32): f64 {
  const keyBytes: u32 = type === KeyType.I32 ? 4 : 8;
  const small = Size.Header + slotsFor(roomFor(capacity)) * (keyBytes + 4);
  if (capacity <= FULL_ROOM) return small;
  // Every bucket has one block that is not full, and a partition borrows a few.
  const blocks = capacity / BLOCK + depthLimit(capacity) + 3;
  const blockBytes = (BLOCK + STRIDE) * (keyBytes + 4);
  return <f64>(small + MAX_DEPTH * (keyBytes + offsetof<Bucket>())) + <f64>blocks * blockBytes;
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

  @inline private get inboxKeys(): usize {
    return changetype<usize>(this) + Size.Header;
  }

  @inline private get frontKeys(): usize {
    return this.inboxKeys + this.room * sizeof<K>();
  }

  @inline private get inboxIds(): usize {
    return this.inboxKeys + slotsFor(this.room) * sizeof<K>();
  }

  @inline private get frontIds(): usize {
    return this.inboxIds + this.room * 4;
  }

  @inline private get bounds(): usize {
    return this.inboxKeys + slotsFor(FULL_ROOM) * (sizeof<K>() + 4);
  }

  @inline private bound(level: u32): K {
    return Keys.at<K>(this.bounds, level);
  }

  @inline private bucket(level: u32): Bucket {
    return changetype<Bucket>(this.bounds + MAX_DEPTH * sizeof<K>() + level * offsetof<Bucket>());
  }

  init(type: KeyType, capacity: u32, seed: u32): u32 {
    this.pool.random = seed;
    this.type = type;
    this.room = 0;
    this.depth = 0;
    this.stored = 0;
    return this.grow(capacity);
  }

  /** Spreads out into a region that has grown. Gives the room of the front and of the inbox. */
  grow(capacity: u32): u32 {
    const oldRoom = this.room;
    const frontKeys = this.frontKeys;
    const inboxIds = this.inboxIds;
    const frontIds = this.frontIds;
    this.capacity = capacity;
    this.room = roomFor(capacity);
    if (oldRoom && oldRoom < FULL_ROOM) {
      memory.copy(this.frontIds, frontIds, oldRoom * 4);
      memory.copy(this.inboxIds, inboxIds, oldRoom * 4);
      memory.copy(this.frontKeys, frontKeys, oldRoom * sizeof<K>());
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
    if (inbox) front = this.absorb(front, this.inboxKeys, this.inboxIds, inbox);
    if (refill && !front && this.stored) front = this.refill();
    if (auditIsDue(this.stored)) this.audit(front);
    return front;
  }

  /** Pushes the staged entries. The inbox must be empty. Gives the front's new count. */
  pushStaged(front: u32, count: u32): u32 {
    for (let start: u32 = 0; start < count; start += FULL_ROOM) {
      const keys = Address.StagedKeys + start * sizeof<K>();
      front = this.absorb(
        front,
        keys,
        Address.StagedIds + start * 4,
        min<u32>(FULL_ROOM, count - start),
      );
    }
    return front;
  }

  /** Pops entries to the staging area. The inbox must be empty. Gives the front's new count. */
  popStaged(front: u32, count: u32): u32 {
    for (let done: u32 = 0; done < count; ) {
      if (!front) front = this.refill();
      const taken = min<u32>(front, count - done);
      front -= taken;
      const keys = Address.StagedKeys + done * sizeof<K>();
      copyReversed<K>(
        this.frontKeys + front * sizeof<K>(),
        this.frontIds + front * 4,
        taken,
        keys,
        Address.StagedIds + done * 4,
      );
      done += taken;
    }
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

  @inline private dropNearest(): void {
    this.pool.release(this.bucket(--this.depth).tail);
  }

  private absorb(front: u32, keys: usize, ids: usize, count: u32): u32 {
    const allFit = !this.depth || (!this.stored && front + count <= FRONT_ONLY);
    // The front is about to take keys above the nearest bound, so the empty buckets must go.
    while (allFit && this.depth > 1) this.dropNearest();
    if (allFit && count * INSERTION_COST > front)
      return this.sortIntoFront(front, keys, ids, count);
    if (!front && this.depth === 1) {
      this.pool.appendRun(this.bucket(0), keys, ids, count);
      this.stored += count;
      return 0;
    }
    if (!allFit) this.route(keys, count);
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

  @inline private sortIntoFront(front: u32, keys: usize, ids: usize, count: u32): u32 {
    if (front) {
      copyReversed<K>(this.frontKeys, this.frontIds, front, MERGED_KEYS, MERGED_IDS);
      for (let index: u32 = 0; index < count; index += STRIDE) {
        Block.copy<K>(
          MERGED_KEYS + (front + index) * sizeof<K>(),
          MERGED_IDS + (front + index) * 4,
          keys + index * sizeof<K>(),
          ids + index * 4,
        );
      }
      keys = MERGED_KEYS;
      ids = MERGED_IDS;
    }
    rankSort<K>(keys, ids, front + count, this.frontKeys, this.frontIds);
    return front + count;
  }

  /** Finds each entry's bucket: its level is the number of bounds above its key. */
  @inline private route(keys: usize, count: u32): void {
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
    // A binary search by conditional moves, then whole strides: little for a branch to miss.
    let place: u32 = 0;
    if (count) {
      for (let length = count; length > 1; length -= length >> 1) {
        const middle = place + (length >> 1);
        place = select<u32>(middle, place, Keys.at<K>(keys, middle) > key);
      }
      place += u32(Keys.at<K>(keys, place) > key);
    }
    for (let left = (count - place + STRIDE - 1) & -STRIDE; left; ) {
      left -= STRIDE;
      const from = place + left;
      Block.copy<K>(
        keys + (from + 1) * sizeof<K>(),
        ids + (from + 1) * 4,
        keys + from * sizeof<K>(),
        ids + from * 4,
      );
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
      // Sorting all that fits one block measured faster than stopping at 24, 32 or 48 entries.
      if (nearest.fullBlocks) {
        this.splitNearest();
      } else if (size) {
        const keys = this.pool.address(nearest.tail);
        rankSort<K>(keys, Block.ids<K>(keys), size, this.frontKeys, this.frontIds);
        nearest.fill = 0;
        this.stored -= size;
        return size;
      } else if (this.bound(level) === this.bound(level - 1) && this.bucket(level - 1).size) {
        // Level 0 cannot come here: some bucket has entries.
        return this.takeEquals(this.bucket(level - 1));
      } else {
        this.dropNearest();
      }
    }
  }

  private takeEquals(bucket: Bucket): u32 {
    const keys = this.pool.address(bucket.head);
    const count = bucket.fullBlocks ? BLOCK : bucket.fill;
    copyReversed<K>(keys, Block.ids<K>(keys), count, this.frontKeys, this.frontIds);
    if (bucket.fullBlocks) this.pool.behead(bucket);
    else bucket.fill = 0;
    this.stored -= count;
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
      memory.copy(changetype<usize>(far), changetype<usize>(near), nearer * offsetof<Bucket>());
      const bound = this.bounds + level * sizeof<K>();
      memory.copy(bound, bound + sizeof<K>(), (nearer - 1) * sizeof<K>());
    }
  }

  private audit(front: u32): void {
    for (let index: u32 = 1; index < front; index++) {
      assert(Keys.at<K>(this.frontKeys, index) <= Keys.at<K>(this.frontKeys, index - 1));
    }
    assert(front <= this.room && this.depth <= depthLimit(this.capacity));
    assert(!front || !this.depth || load<K>(this.frontKeys) <= this.bound(this.depth - 1));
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

/** May write up to three entries too many. */
function copyReversed<K>(keys: usize, ids: usize, count: u32, toKeys: usize, toIds: usize): void {
  for (let index: u32 = 0; index < count; index += 4) {
    const from = count - 4 - index;
    const to = toKeys + index * sizeof<K>();
    if (sizeof<K>() === 8) v128.store(to, Keys.reverse<K>(v128.load(keys + from * 8 + 16)));
    v128.store(to, Keys.reverse<K>(v128.load(keys + from * sizeof<K>())), 4 * sizeof<K>() - 16);
    v128.store(toIds + index * 4, Keys.reverse<u32>(v128.load(ids + from * 4)));
  }
}
