// Renumbers the stamps of a winner tree without sorting them.
//
// The range of stamps is cut into four to eight spans for each slot, so at most a quarter of them
// are in use. A bitmap says which, and each moves down past the empty ones. The bitmap borrows the
// level above the leaves, in words of 32 spans that are followed by the count of those before.

import { InGroup, Stamp } from "../../src/engine/wasm/abi";
import { Group } from "./group";
import { Layout } from "./layout";

/**
 * Moves the stamps to the end of their range that `step` leads away from. Gives how much of the
 * range they take. Level 1 has to be played again.
 */
export function packStamps(tree: Layout, slots: u32, step: i32): u32 {
  const words = slots / 4;
  // The least for which 2^30 stamps make no more spans than the words have bits.
  const spanShift = clz<u32>(slots) - 4;
  for (let word: u32 = 0; word < words; word++) store<u32>(Bitmap.word(tree, word), 0);
  for (let slot: u32 = 0; slot < slots; slot++) {
    const leaf = tree.node(0, slot);
    if (Group.isVacant(leaf)) continue;
    const span = Bitmap.spanOf(Group.stampOf(leaf), step, spanShift);
    const word = Bitmap.word(tree, span / 32);
    store<u32>(word, load<u32>(word) | (1 << span));
  }
  let inUse: u32 = 0;
  for (let word: u32 = 0; word < words; word++) {
    const address = Bitmap.word(tree, word);
    store<u32>(address, inUse, 4);
    inUse += popcnt<u32>(load<u32>(address));
  }
  for (let slot: u32 = 0; slot < slots; slot++) {
    const leaf = tree.node(0, slot);
    if (Group.isVacant(leaf)) continue;
    const stamp = Group.stampOf(leaf);
    const span = Bitmap.spanOf(stamp, step, spanShift);
    const word = Bitmap.word(tree, span / 32);
    const rank = load<u32>(word, 4) + popcnt<u32>(load<u32>(word) & ((1 << span) - 1));
    store<u32>(leaf, stamp - step * ((span - rank) << spanShift), InGroup.Tags + 4);
  }
  return inUse << spanShift;
}

class Bitmap {
  /** The span of a stamp, counted from where writes start. */
  @inline static spanOf(stamp: u32, step: i32, shift: u32): u32 {
    const count = stamp & ~Stamp.Odd;
    return (step > 0 ? count : Stamp.Last - count) >> shift;
  }

  @inline static word(tree: Layout, index: u32): usize {
    return tree.group(1, index * 4) + (index & 15) * 8;
  }
}
