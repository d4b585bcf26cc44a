import { Address } from "../../src/engine/wasm/abi";
import { Keys } from "../keys";
import { Bucket, PAGE, Page, PagePool, STRIDE } from "./page-pool";
import { rankSort } from "./rank-sort";
import { Scratch } from "./scratch";

/**
 * Moves about half of `far`, the half that pops first, to the new bucket `near`, and gives the key
 * between them. Both keep their order, so ties need no counter. The pivot is an entry and not just
 * a key: its equals are divided by which side of it they stand, so that a run of them splits too.
 */
export function partition<K>(pool: PagePool<K>, far: Bucket, near: Bucket, lifo: bool): K {
  const middle = sortSamples<K>(pool, far, lifo) >> 1;
  const pivot = Keys.at<K>(Scratch.SortedKeys, middle);
  const cut = load<u32>(middle * 4, Scratch.SortedIds) & -STRIDE;
  const size = far.size;
  let page = far.head;
  // Padding rounds the last page up to whole strides. It goes far, last, and is then cut off.
  Page.pad<K>(pool.address(far.tail) + far.fill * sizeof<K>());
  pool.open(far);
  pool.open(near);
  let done: u32 = 0;
  do {
    const end = min<u32>(done < cut ? cut : size, (done | (PAGE - 1)) + 1);
    const source = pool.address(page);
    const start = done & (PAGE - 1);
    const equalsGoNear = done < cut !== lifo;
    if (equalsGoNear && pivot === Keys.largest<K>()) {
      const keys = source + start * sizeof<K>();
      pool.appendRun(near, keys, Page.ids<K>(source) + start * 4, end - done);
    } else {
      const limit = equalsGoNear ? Keys.above<K>(pivot) : pivot;
      splitRun<K>(pool, far, near, source, start, start + end - done, limit);
    }
    done = end;
    if (done === size || done % PAGE === 0) page = pool.release(page);
  } while (done < size);
  // A tail page with no entries.
  if (size % PAGE === 0) pool.release(page);
  return pivot;
}

/** Sorts evenly spaced entries, with their positions for ids. Gives how many. */
function sortSamples<K>(pool: PagePool<K>, bucket: Bucket, lifo: bool): u32 {
  const count: u32 = bucket.fullPages > 1 ? 15 : 7;
  const step = bucket.size / count;
  let position = pool.draw(step);
  let page = bucket.head;
  let pageEnd = PAGE;
  for (let index: u32 = 0; index < count; index++) {
    for (; position >= pageEnd; pageEnd += PAGE) page = pool.next(page);
    Keys.put<K>(Scratch.SampleKeys, index, Keys.at<K>(pool.address(page), position % PAGE));
    store<u32>(index * 4, position, Scratch.SampleIds);
    position += step;
  }
  const keys = Scratch.SampleKeys;
  rankSort<K>(keys, Scratch.SampleIds, count, Scratch.SortedKeys, Scratch.SortedIds, lifo);
  return count;
}

/** Appends the entries of `source` from `start` to `end` to `near` if below `limit`, else to `far`. */
function splitRun<K>(
  pool: PagePool<K>,
  far: Bucket,
  near: Bucket,
  source: usize,
  start: u32,
  end: u32,
  limit: K,
): void {
  const limits = v128.splat<K>(limit);
  let index = start;
  do {
    const nearTail = pool.address(near.tail);
    const farTail = pool.address(far.tail);
    let nearFill = near.fill;
    let farFill = far.fill;
    // No call in this loop, so that its values stay in registers.
    do {
      const moved = Split.stride<K>(source, index, limits, nearTail, nearFill, farTail, farFill);
      nearFill += moved;
      farFill += STRIDE - moved;
      index += STRIDE;
    } while (index < end && (nearFill | farFill) < PAGE);
    near.fill = nearFill;
    far.fill = index > end ? farFill - (index - end) : farFill;
    if (nearFill >= PAGE) pool.extend(near);
    if (far.fill >= PAGE) pool.extend(far);
  } while (index < end);
}

/** Each side is sent whole vectors, whose unwanted lanes the next store overwrites. */
class Split {
  /** Splits 16 entries with no branch, and gives how many went near. */
  @inline static stride<K>(
    source: usize,
    index: u32,
    pivots: v128,
    near: usize,
    nearFill: u32,
    far: usize,
    farFill: u32,
  ): u32 {
    const keys = source + index * sizeof<K>();
    const nearKeys = near + nearFill * sizeof<K>();
    const farKeys = far + farFill * sizeof<K>();
    const ids = source + index * 4;
    const nearIds = near + nearFill * 4;
    const farIds = far + farFill * 4;
    let moved = Split.four<K>(0, 0, pivots, keys, nearKeys, farKeys, ids, nearIds, farIds);
    moved = Split.four<K>(4, moved, pivots, keys, nearKeys, farKeys, ids, nearIds, farIds);
    moved = Split.four<K>(8, moved, pivots, keys, nearKeys, farKeys, ids, nearIds, farIds);
    return Split.four<K>(12, moved, pivots, keys, nearKeys, farKeys, ids, nearIds, farIds);
  }

  /** Of the `done` entries before these four, `moved` went near. Gives the new `moved`. */
  @inline static four<K>(
    done: u32,
    moved: u32,
    pivots: v128,
    keys: usize,
    nearKeys: usize,
    farKeys: usize,
    ids: usize,
    nearIds: usize,
    farIds: usize,
  ): u32 {
    const near = nearKeys + moved * sizeof<K>();
    const far = farKeys - moved * sizeof<K>() + done * sizeof<K>();
    const first = v128.load(keys + done * sizeof<K>());
    const firstBelow = v128.lt<K>(first, pivots);
    let below = Keys.bits<K>(firstBelow);
    if (sizeof<K>() === 8) {
      const second = v128.load(keys + done * 8, 16);
      const secondBelow = v128.lt<K>(second, pivots);
      const taken = popcnt<u32>(below) * 8;
      below |= Keys.bits<K>(secondBelow) << 2;
      Split.pair(first, firstBelow, near, far);
      Split.pair(second, secondBelow, near + taken, far - taken + 16);
    }
    const toNear = v128.load(below * 16, Address.Shuffles);
    const toFar = v128.load(below * 16, Address.Shuffles + 256);
    const lanes = v128.load(Page.ids<K>(ids) + done * 4);
    if (sizeof<K>() === 4) {
      v128.store(near, i8x16.swizzle(first, toNear));
      v128.store(far, i8x16.swizzle(first, toFar));
    }
    v128.store(Page.ids<K>(nearIds + moved * 4), i8x16.swizzle(lanes, toNear));
    v128.store(Page.ids<K>(farIds - moved * 4) + done * 4, i8x16.swizzle(lanes, toFar));
    return moved + popcnt<u32>(below);
  }

  /** The side that the first lane belongs to gets the pair as it is, and the other side swapped. */
  @inline static pair(keys: v128, below: v128, near: usize, far: usize): void {
    const swapped = Keys.swapHalves(keys);
    const swap = v128.and(v128.xor(keys, swapped), i32x4.shuffle(below, below, 0, 1, 0, 1));
    v128.store(near, v128.xor(swapped, swap));
    v128.store(far, v128.xor(keys, swap));
  }
}

/**
 * Writes the swizzles, once for each memory. Row `mask` of the first table moves the lanes that
 * `mask` names to the start, in their order; that of the second table moves the others there.
 */
export function bucketPrepare(): void {
  for (let row: u32 = 0; row < 32; row++) {
    const mask = row < 16 ? row : ~row;
    let to = Address.Shuffles + row * 16;
    for (let byte: u32 = 0; byte < 16; byte++) {
      if ((mask >> (byte / 4)) & 1) store<u8>(to++, byte);
    }
  }
}
