// A priority queue that sorts only what is about to be popped: the QuickHeap of Navarro and
// Paredes, with the buckets and vector partition of Groot Koerkamp's SimdQuickHeap. Unlike theirs,
// a bucket is split as soon as it passes a cap, so that no call has much to do.
//
//   | header | buffer keys | front keys | buffer ids | front ids | directory | page | page | ...
//                                                              ^ a small heap ends here
//   directory: | an upper bound for each bucket | the buckets, farthest first |
//
// The caller appends to the write buffer and pops from the end of the front. It owns both counts, and
// calls in when the buffer is full, the front is empty, or an entry in the buffer is due. The buffer
// is then filed into the buckets, or, while few entries are being popped, only searched.
//
// Invariant: front <= the nearest bucket <= its bound <= the next bucket ... <= bucket 0. Of two
// equal keys in one bucket the older is earlier, and in different ones the nearer pops first.

import { Address, KeyType, Room, Size } from "../../src/engine/wasm/abi";
import { auditIsDue } from "../audit";
import { Keys } from "../keys";
import { copyFront, mergeIntoFront } from "./front";
import { Bucket, PAGE, Page, PagePool, STRIDE } from "./page-pool";
import { partition } from "./partition";
import { countAt, countBehind } from "./search";
import { findLeast, removeAt } from "./write-buffer";

const FRONT: u32 = Room.Front;
/** New entries that are filed at a time. With a front, they fit one page. */
const BATCH: u32 = 128;
/** Pushes to a pop, above which it is cheaper to search the buffer for each pop than to file it. */
const PUSHES_PER_SEARCH: i32 = 4;
/** A bound and a bucket. */
const ROW: u32 = 24;

/** The full pages at which a bucket is split. A square root keeps both the buckets and the directory short. */
function capFor(capacity: u32): u32 {
  return max<u32>(8, <u32>sqrt<f64>(<f64>capacity) >> 6);
}

/** Among this many buckets, two neighbours together always hold at most half the cap. */
function mergeRange(capacity: u32): u32 {
  return capacity / ((capFor(capacity) * PAGE) / 4) + 3;
}

/** The merge range, and room for the ever smaller buckets that lead down to the front. */
function depthLimit(capacity: u32): u32 {
  return mergeRange(capacity) + 2 * (32 - clz<u32>(capacity - 1)) - 10;
}

/** A power of two, so that the directories that growth leaves behind add up to less than the last. */
function directoryRows(capacity: u32): u32 {
  return 1 << (32 - clz<u32>(depthLimit(capacity) | 7));
}

export function bucketBytes(type: KeyType, capacity: u32): f64 {
  const entryBytes: u32 = type === KeyType.I32 ? 8 : 12;
  const small = Size.Header + Room.Both * entryBytes;
  if (capacity <= FRONT) return small;
  // Every bucket has one page that is not full, and a partition borrows two.
  const pages = capacity / PAGE + depthLimit(capacity) + 3;
  return (
    <f64>(small + 2 * directoryRows(capacity) * ROW) + <f64>pages * ((PAGE + STRIDE) * entryBytes)
  );
}

@unmanaged
export class BucketHeap<K> extends PagePool<K> {
  private lifo: bool;
  private capacity: u32;
  private cap: u32;
  private depthLimit: u32;
  /** Buckets in use; the nearest is the last. */
  private depth: u32;
  /** Entries in buckets. */
  private stored: u32;
  private boundsOffset: u32;
  private bucketsOffset: u32;
  /** Where the last search for buckets to merge ended. */
  private rover: u32;
  private readPage: u32;
  private readStep: u16;
  /** The counts that the caller was last given. */
  private lastFront: u16;
  private lastBuffered: u16;
  /** Positive while pushes come in bursts that far outnumber the pops, as in a best-first search. */
  private credit: i16;

  @inline private get bufferKeys(): usize {
    return this.address(Size.Header);
  }

  @inline private get frontKeys(): usize {
    return this.bufferKeys + Room.FrontAt * sizeof<K>();
  }

  @inline private get bufferIds(): usize {
    return this.bufferKeys + Room.Both * sizeof<K>();
  }

  @inline private get frontIds(): usize {
    return this.bufferIds + Room.FrontAt * 4;
  }

  @inline private get bounds(): usize {
    return this.address(this.boundsOffset);
  }

  @inline private bucket(level: u32): Bucket {
    return changetype<Bucket>(this.address(this.bucketsOffset) + level * offsetof<Bucket>());
  }

  init(type: KeyType, capacity: u32, lifo: bool, seed: u32): void {
    this.type = type;
    this.used = Size.Header + Room.Both * (sizeof<K>() + 4);
    this.firstFree = 0;
    this.random = seed;
    this.lifo = lifo;
    this.depth = 0;
    this.stored = 0;
    this.rover = 0;
    this.lastFront = this.lastBuffered = this.credit = 0;
    this.grow(capacity);
  }

  /** Takes up a region that has grown. Only the directory may move. */
  grow(capacity: u32): void {
    if (capacity <= FRONT) return;
    const rows = directoryRows(capacity);
    const depth = this.depth;
    if (!depth || rows > directoryRows(this.capacity)) {
      const bounds = this.bounds;
      const buckets = changetype<usize>(this.bucket(0));
      this.boundsOffset = this.allocate(rows * ROW);
      this.bucketsOffset = this.boundsOffset + rows * 8;
      if (depth) {
        memory.copy(this.bounds, bounds, depth * sizeof<K>());
        memory.copy(changetype<usize>(this.bucket(0)), buckets, depth * offsetof<Bucket>());
      } else {
        this.open(this.bucket(this.depth++));
        store<K>(this.bounds, Keys.largest<K>());
      }
    }
    this.capacity = capacity;
    this.cap = capFor(capacity);
    this.depthLimit = depthLimit(capacity);
  }

  /**
   * Makes the front's last entry the first of all, if `isPopping`, or else empties the buffer. Gives
   * the new counts, as `buffered << 8 | front`. The front may be popped up to the key in `Result`.
   */
  @inline settle(front: u32, buffered: u32, isPopping: bool): u32 {
    if (isPopping && this.prefersSearch(front, buffered) && buffered) {
      if (!front && this.stored) front = this.refill();
      // A search may have to put what it finds in the front.
      if (front < FRONT) return this.search(front, buffered);
    }
    if (buffered) front = this.absorb(front, this.bufferKeys, this.bufferIds, buffered);
    if (isPopping && !front && this.stored) front = this.refill();
    return this.handOver(front, 0, load<K>(this.frontKeys));
  }

  /** Pushes new entries. Older ones must have left the buffer. Gives the front's new count. */
  absorb(front: u32, keys: usize, ids: usize, count: u32): u32 {
    for (let start: u32 = 0; start < count; start += BATCH) {
      const length = min<u32>(BATCH, count - start);
      front = this.absorbBatch(front, keys + start * sizeof<K>(), ids + start * 4, length);
    }
    return front;
  }

  /** Pops entries to the staging area. The buffer must be empty. Gives the front's new count. */
  popStaged(front: u32, count: u32): u32 {
    for (let done: u32 = 0; done < count; ) {
      if (!front) front = this.refill();
      const taken = min<u32>(front, count - done);
      front -= taken;
      copyFront<K>(
        this.frontKeys + front * sizeof<K>(),
        this.frontIds + front * 4,
        taken,
        Address.StagedKeys + done * sizeof<K>(),
        Address.StagedIds + done * 4,
        true,
      );
      done += taken;
    }
    return front;
  }

  /** Stages the front or the next page, so that equal keys come oldest first. Gives the count. */
  read(front: u32, restart: bool): u32 {
    if (restart) this.readPage = this.readStep = 0;
    const level = this.lifo ? <u32>this.readStep : this.depth - this.readStep;
    if (level === this.depth) {
      this.readStep++;
      return this.copyFrontTo(Address.StagedKeys, Address.StagedIds, front);
    }
    const bucket = this.bucket(level);
    const page = this.readPage ? this.readPage : bucket.head;
    const isTail = page === bucket.tail;
    const count = isTail ? bucket.fill : PAGE;
    memory.copy(Address.StagedKeys, this.address(page), count * sizeof<K>());
    memory.copy(Address.StagedIds, Page.ids<K>(this.address(page)), count * 4);
    this.readPage = isTail ? 0 : this.next(page);
    this.readStep += u16(isTail);
    return count;
  }

  /** Leaves the buffer as it is, but for its least entry if that is the first of all. */
  @inline private search(front: u32, buffered: u32): u32 {
    const index = findLeast<K>(this.bufferKeys, buffered);
    const least = Keys.at<K>(this.bufferKeys, index);
    if (front && least >= Keys.at<K>(this.frontKeys, front - 1)) {
      const last = load<K>(this.frontKeys);
      return this.handOver(front, buffered, select<K>(least, last, least < last));
    }
    if (!front) this.dropBuckets();
    Keys.copyEntry<K>(this.bufferKeys, this.bufferIds, index, this.frontKeys, this.frontIds, front);
    removeAt<K>(this.bufferKeys, this.bufferIds, buffered, index);
    return this.handOver(front + 1, buffered - 1, least);
  }

  /** No key in the buffer is below `threshold`. */
  @inline private handOver(front: u32, buffered: u32, threshold: K): u32 {
    store<K>(Address.Result, threshold);
    this.lastFront = <u16>front;
    this.lastBuffered = <u16>buffered;
    if (auditIsDue(this.stored)) this.audit(front);
    return (buffered << 8) | front;
  }

  /** Never if the newest is first: what stayed in the buffer would pass for newer than what left. */
  @inline private prefersSearch(front: u32, buffered: u32): bool {
    const pushes = min<i32>(buffered - this.lastBuffered, 16);
    const pops = max<i32>(this.lastFront - front, 0);
    const credit = min<i32>(max<i32>(this.credit + pushes - PUSHES_PER_SEARCH * pops, -64), 128);
    this.credit = <i16>credit;
    return credit > 0 && !this.lifo;
  }

  /** Equal keys come oldest first. */
  @inline private copyFrontTo(keys: usize, ids: usize, front: u32): u32 {
    copyFront<K>(this.frontKeys, this.frontIds, front, keys, ids, !this.lifo);
    return front;
  }

  private addToFront(front: u32, keys: usize, ids: usize, count: u32): u32 {
    mergeIntoFront<K>(this.frontKeys, this.frontIds, front, keys, ids, count, this.lifo);
    return front + count;
  }

  /** They are empty, and the front is about to take keys above their bounds. */
  @inline private dropBuckets(): void {
    while (this.depth > 1) this.release(this.bucket(--this.depth).tail);
  }

  /** Files a batch of new entries, and splits at most one bucket. */
  private absorbBatch(front: u32, keys: usize, ids: usize, count: u32): u32 {
    if (!this.stored && front + count <= FRONT) {
      this.dropBuckets();
      return this.addToFront(front, keys, ids, count);
    }
    this.makeWay();
    const depth = this.depth;
    // Entries that belong in the front collect in a bucket of their own, behind a gap for it.
    const due = this.bucket(depth);
    if (front) {
      this.open(due);
      due.fill = front;
      Keys.put<K>(this.bounds, depth, load<K>(this.frontKeys));
    }
    const crowded = this.scatter(depth + u32(front > 0), keys, ids, count);
    this.stored += count;
    if (front) {
      const page = this.address(due.tail);
      const arrived = due.fill - front;
      if (due.fill > FRONT) {
        // Too many to keep sorted: the front becomes the nearest bucket.
        this.stored += this.copyFrontTo(page, Page.ids<K>(page), front);
        this.depth++;
        front = 0;
      } else {
        const dueIds = Page.ids<K>(page) + front * 4;
        if (arrived) front = this.addToFront(front, page + front * sizeof<K>(), dueIds, arrived);
        this.stored -= arrived;
        this.release(due.tail);
      }
    }
    if (crowded >= 0) this.split(crowded);
    return front;
  }

  /** Appends entries to their buckets. Gives the level of the one most in need of a split, or -1. */
  @inline private scatter(depth: u32, keys: usize, ids: usize, count: u32): i32 {
    if (depth === 1) {
      this.appendRun(this.bucket(0), keys, ids, count);
      return this.bucket(0).fullPages < this.cap ? -1 : 0;
    }
    countBehind<K>(this.bounds + sizeof<K>(), depth - 1, keys, count, this.lifo);
    const buckets = changetype<usize>(this.bucket(0));
    let crowded = -1;
    let most = this.cap;
    let index: u32 = 0;
    do {
      let level: u32;
      let bucket: Bucket;
      let fill: u32;
      // No call in this loop, so that its values stay in registers.
      do {
        level = countAt<K>(index);
        bucket = changetype<Bucket>(buckets + level * offsetof<Bucket>());
        const tail = this.address(bucket.tail);
        fill = bucket.fill;
        Keys.copyEntry<K>(keys, ids, index++, tail, Page.ids<K>(tail), fill++);
        bucket.fill = fill;
      } while (fill < PAGE && index < count);
      if (fill < PAGE) break;
      this.extend(bucket);
      if (bucket.fullPages >= most) {
        most = bucket.fullPages;
        crowded = level;
      }
    } while (index < count);
    return crowded;
  }

  private refill(): u32 {
    while (true) {
      const nearest = this.bucket(this.depth - 1);
      const size = nearest.size;
      if (size > FRONT) {
        this.makeWay();
        this.split(this.depth - 1);
      } else if (size) {
        const keys = this.address(nearest.tail);
        nearest.fill = 0;
        this.stored -= size;
        return this.addToFront(0, keys, Page.ids<K>(keys), size);
      } else {
        // Level 0 cannot come here: some bucket has entries.
        this.release(nearest.tail);
        this.depth--;
      }
    }
  }

  private split(level: u32): void {
    this.shift(level + 1, level + 2);
    const pivot = partition<K>(this, this.bucket(level), this.bucket(level + 1), this.lifo);
    Keys.put<K>(this.bounds, level + 1, pivot);
  }

  /** Moves the directory's rows from `from` on, so that they start at `to`. */
  private shift(from: u32, to: u32): void {
    const rows = this.depth - from;
    this.depth = to + rows;
    if (!rows) return;
    const bounds = this.bounds;
    memory.copy(bounds + to * sizeof<K>(), bounds + from * sizeof<K>(), rows * sizeof<K>());
    const target = changetype<usize>(this.bucket(to));
    memory.copy(target, changetype<usize>(this.bucket(from)), rows * offsetof<Bucket>());
  }

  /** Leaves room in the directory for two more buckets. */
  @inline private makeWay(): void {
    while (this.depth + 2 > this.depthLimit) this.mergeTwo();
  }

  /** Joins two small neighbours, far from the front so that splitting there makes progress. */
  private mergeTwo(): void {
    const pairs = mergeRange(this.capacity) - 1;
    let level = this.rover;
    do {
      level = (level + 1) % pairs;
    } while (this.bucket(level).size + this.bucket(level + 1).size > (this.cap * PAGE) / 2);
    this.rover = level;
    const older = this.bucket(level + u32(!this.lifo));
    this.appendBucket(older, this.bucket(level + u32(this.lifo)));
    v128.store(changetype<usize>(this.bucket(level)), v128.load(changetype<usize>(older)));
    this.shift(level + 2, level + 1);
  }

  private audit(front: u32): void {
    for (let index: u32 = 1; index < front; index++) {
      assert(Keys.at<K>(this.frontKeys, index) <= Keys.at<K>(this.frontKeys, index - 1));
    }
    assert(front <= FRONT && <i32>offsetof<BucketHeap<K>>() <= Size.Header);
    if (!this.depth) return;
    assert(
      this.depth <= this.depthLimit && <f64>this.used <= bucketBytes(this.type, this.capacity),
    );
    assert(!front || load<K>(this.frontKeys) <= Keys.at<K>(this.bounds, this.depth - 1));
    let stored: u32 = 0;
    for (let level: u32 = 0; level < this.depth; level++) {
      const bucket = this.bucket(level);
      let page = bucket.head;
      for (let index: u32 = 0; index < bucket.size; index++) {
        const key = Keys.at<K>(this.address(page), index % PAGE);
        assert(key <= Keys.at<K>(this.bounds, level));
        assert(level + 1 === this.depth || key >= Keys.at<K>(this.bounds, level + 1));
        assert(!front || key >= load<K>(this.frontKeys));
        if (index % PAGE === PAGE - 1) page = this.next(page);
      }
      assert(page === bucket.tail && bucket.fill < PAGE);
      // One split a call lets a bucket overshoot, but by no more pages than a batch has entries.
      assert(bucket.fullPages <= this.cap + BATCH);
      stored += bucket.size;
    }
    assert(stored === this.stored);
  }
}
