// Renumbers the stamps of a winner tree without sorting them.
//
// The range of stamps is cut into four to eight spans for each slot, so at most a quarter of them
// are in use. A bitmap says which, and each moves down past the empty ones. The bitmap borrows the
// level above the leaves, in words of 32 spans that are followed by the count of those before.

import { Address, InGroup, Stamp, Tree } from "../../src/engine/wasm/abi";
import { CHUNK_BYTES, CHUNK_SLOTS, Layout } from "./layout";

const WORDS_A_CHUNK: u32 = CHUNK_SLOTS / 4;

/**
 * Moves the stamps to the end of their range that `step` leads away from. Gives how much of the
 * range they take. Level 1 has to be played again.
 */
export function packStamps(tree: Layout, slots: u32, step: i32): u32 {
  // The least for which 2^30 stamps make no more spans than the words have bits.
  const shift = clz<u32>(slots) - 4;
  const bitmap = tree.at(1, 0);
  for (let start: u32 = 0; start < slots; start += CHUNK_SLOTS) {
    memory.fill(tree.at(1, start), 0, 2 * min<u32>(slots - start, CHUNK_SLOTS));
  }
  for (let start: u32 = 0; start < slots; start += Tree.Block) {
    visitBlock(tree.leaf(start), bitmap, step, shift, false);
  }
  let inUse: u32 = 0;
  for (let index: u32 = 0; index < slots / 4; index++) {
    const word = Bitmap.word(bitmap, index);
    store<u32>(word, inUse, 4);
    inUse += popcnt<u32>(load<u32>(word));
  }
  for (let start: u32 = 0; start < slots; start += Tree.Block) {
    visitBlock(tree.leaf(start), bitmap, step, shift, true);
  }
  return inUse << shift;
}

/**
 * Marks the spans of a block of leaves, or moves their stamps. It is called for each block, since a
 * runtime optimises a function only between two calls, and this work seldom comes twice.
 */
function visitBlock(leaves: usize, bitmap: usize, step: i32, shift: u32, isMoving: bool): void {
  const origin = step > 0 ? 0 : Stamp.Last;
  // Only a whole chunk is sure to have a block's worth of nodes after its leaves.
  const ahead = shift <= clz<u32>(CHUNK_SLOTS) - 4 ? Tree.Block * 16 : 0;
  for (let group = leaves; group < leaves + Tree.Block * 16; group += InGroup.End) {
    // WASM has no prefetch, and the processor's own does not follow every other cache line.
    store<u32>(Address.Result, load<u32>(group + ahead) | load<u32>(group + ahead, InGroup.Tags));
    for (let leaf = group; leaf < group + InGroup.Tags; leaf += 8) {
      const stamp = load<i32>(leaf, InGroup.Tags + 4);
      if (stamp === Stamp.Vacant) continue;
      const span = (((stamp & ~Stamp.Odd) - origin) * step) >> shift;
      const word = Bitmap.word(bitmap, span >> 5);
      const bits = load<u32>(word);
      if (isMoving) {
        const rank = load<u32>(word, 4) + popcnt<u32>(bits & ((1 << span) - 1));
        store<i32>(leaf, stamp - step * ((span - rank) << shift), InGroup.Tags + 4);
      } else {
        store<u32>(word, bits | (1 << span));
      }
    }
  }
}

class Bitmap {
  @inline static word(bitmap: usize, index: u32): usize {
    return bitmap + index * 8 + (index / WORDS_A_CHUNK) * (CHUNK_BYTES - WORDS_A_CHUNK * 8);
  }
}
