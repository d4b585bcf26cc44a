import { Address } from "../src/engine/wasm/abi";
import { BLOCK, Block, BlockPool, Bucket, STRIDE } from "./block-pool";
import { Keys } from "./keys";

/**
 * Moves the entries of `far` whose keys are below `pivot` to the new bucket `near`. Both keep
 * their order, which is what makes ties first in, first out.
 */
export function partition<K>(pool: BlockPool<K>, far: Bucket, near: Bucket, pivot: K): void {
  let block = far.head;
  let blocksLeft = <i32>far.fullBlocks;
  const lastCount = far.fill;
  // Padding rounds the last block up to whole strides. It goes far, last, and is then cut off.
  Block.pad<K>(pool.address(far.tail) + lastCount * sizeof<K>());
  pool.open(far);
  pool.open(near);
  do {
    const source = pool.address(block);
    const next = pool.next(block);
    const count = select<u32>(BLOCK, lastCount, blocksLeft);
    for (let index: u32 = 0; index < count; index += STRIDE) {
      if (near.fill >= BLOCK) pool.extend(near);
      if (far.fill >= BLOCK) pool.extend(far);
      const moved = Split.stride<K>(
        source,
        index,
        pivot,
        pool.address(near.tail),
        near.fill,
        pool.address(far.tail),
        far.fill,
      );
      near.fill += moved;
      far.fill += STRIDE - moved;
    }
    pool.release(block);
    block = next;
  } while (--blocksLeft >= 0);
  far.fill -= -lastCount & (STRIDE - 1);
  if (near.fill >= BLOCK) pool.extend(near);
  if (far.fill >= BLOCK) pool.extend(far);
}

/** Each side is sent whole vectors, whose unwanted lanes the next store overwrites. */
class Split {
  /** Splits 16 entries with no branch, and gives how many went near. */
  @inline static stride<K>(
    source: usize,
    index: u32,
    pivot: K,
    near: usize,
    nearFill: u32,
    far: usize,
    farFill: u32,
  ): u32 {
    const pivots = v128.splat<K>(pivot);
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
    const lanes = v128.load(Block.ids<K>(ids) + done * 4);
    if (sizeof<K>() === 4) {
      v128.store(near, i8x16.swizzle(first, toNear));
      v128.store(far, i8x16.swizzle(first, toFar));
    }
    v128.store(Block.ids<K>(nearIds + moved * 4), i8x16.swizzle(lanes, toNear));
    v128.store(Block.ids<K>(farIds - moved * 4) + done * 4, i8x16.swizzle(lanes, toFar));
    return moved + popcnt<u32>(below);
  }

  /** The side that the first lane belongs to gets the pair as it is, and the other side swapped. */
  @inline static pair(keys: v128, below: v128, near: usize, far: usize): void {
    const swapped = Keys.reverse<i64>(keys);
    const swap = v128.and(v128.xor(keys, swapped), i32x4.shuffle(below, below, 0, 1, 0, 1));
    v128.store(near, v128.xor(swapped, swap));
    v128.store(far, v128.xor(keys, swap));
  }
}

/**
 * Writes the swizzles, once for each memory. Row `mask` of the first table moves the lanes that
 * `mask` names to the start, in their order; that of the second table moves the others there.
 */
export function prepare(): void {
  for (let row: u32 = 0; row < 32; row++) {
    const mask = row < 16 ? row : ~row;
    let to = Address.Shuffles + row * 16;
    for (let byte: u32 = 0; byte < 16; byte++) {
      if ((mask >> (byte / 4)) & 1) store<u8>(to++, byte);
    }
  }
}
