// Closes the gaps between the sequence numbers of a winner tree, without sorting them.
//
// Their range is cut into four to eight spans for each slot, so at most a quarter of the spans are
// in use. A bitmap says which, and each moves down past the empty ones. The bitmap borrows the level
// above the leaves, in words of 32 spans that are followed by the count of those before.

import { Address, Tag } from "../../src/engine/wasm/abi";
import { GROUP_BYTES, Group, TAGS } from "./group";
import { BLOCK, CHUNK_SLOTS, Layout } from "./layout";

/**
 * Packs the sequence numbers towards where counting starts: 0, or the top if `step` is negative. Gives
 * how much of the range they take. It overwrites level 1, so the caller has to play that again.
 */
export function renumber(tree: Layout, slots: u32, step: i64): u32 {
  // The least for which 2^30 numbers make no more spans than the words have bits.
  const shift = clz<u32>(slots) - 4;
  for (let start: u32 = 0; start < slots; start += CHUNK_SLOTS) {
    memory.fill(tree.at(1, start), 0, 2 * min<u32>(slots - start, CHUNK_SLOTS));
  }
  for (let start: u32 = 0; start < slots; start += BLOCK) {
    visitBlock(tree, tree.leaf(start), step, shift, false);
  }
  let inUse: u32 = 0;
  for (let index: u32 = 0; index < slots / 4; index++) {
    const word = Bitmap.word(tree, index);
    store<u32>(word, inUse, 4);
    inUse += popcnt<u32>(load<u32>(word));
  }
  for (let start: u32 = 0; start < slots; start += BLOCK) {
    visitBlock(tree, tree.leaf(start), step, shift, true);
  }
  return inUse << shift;
}

/**
 * Marks the spans of a block of leaves, or moves their numbers. It is called for each block, since a
 * runtime optimises a function only between two calls, and this work seldom comes twice.
 */
function visitBlock(tree: Layout, leaves: usize, step: i64, shift: u32, isMoving: bool): void {
  // Only a whole chunk is sure to have a block's worth of nodes after its leaves.
  const ahead = tree.slots >= CHUNK_SLOTS ? BLOCK * 16 : 0;
  for (let group = leaves; group < leaves + BLOCK * 16; group += GROUP_BYTES) {
    // WASM has no prefetch, and the processor's own does not follow every other cache line.
    store<u32>(Address.Scratch, load<u32>(group + ahead) | load<u32>(group + ahead, TAGS));
    for (let leaf = group; leaf < group + TAGS; leaf += 8) {
      if (Group.isVacant(leaf)) continue;
      const tag = Group.tagOf(leaf);
      const sequence = <u32>(tag >> ctz(step)) & (Tag.Odd - 1);
      const span = (step > 0 ? sequence : Tag.LastSequence - sequence) >> shift;
      const word = Bitmap.word(tree, span >> 5);
      const bits = load<u32>(word);
      if (isMoving) {
        const place = load<u32>(word, 4) + popcnt<u32>(bits & ((1 << span) - 1));
        store<u64>(leaf, tag - step * ((span - place) << shift), TAGS);
      } else {
        store<u32>(word, bits | (1 << span));
      }
    }
  }
}

class Bitmap {
  /** Level 1 has room for a word for every four slots. */
  @inline static word(tree: Layout, index: u32): usize {
    return tree.chunk(4 * index) + tree.levelOffset(1) + (index % (CHUNK_SLOTS / 4)) * 8;
  }
}
