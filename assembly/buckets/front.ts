// The front of a bucket heap: a sorted array of at most 64 entries, which pops from its end.

import { Keys } from "../keys";
import { rankSort } from "./rank-sort";
import { Scratch } from "./scratch";
import { countAt, countBehind } from "./search";

/** Sorts `count` new entries into a front of `size`, which has room for them. */
export function mergeIntoFront<K>(
  frontKeys: usize,
  frontIds: usize,
  size: u32,
  keys: usize,
  ids: usize,
  count: u32,
  lifo: bool,
): void {
  if (!size) {
    rankSort<K>(keys, ids, count, frontKeys, frontIds, lifo);
    return;
  }
  rankSort<K>(keys, ids, count, Scratch.SortedKeys, Scratch.SortedIds, lifo);
  countBehind<K>(frontKeys, size, Scratch.SortedKeys, count, lifo);
  // Bit n stands for the place n before the new end. Old entries fill those that newcomers leave.
  const last = size + count - 1;
  let free: u64 = u64.MAX_VALUE;
  for (let index: u32 = 0; index < count; index++) free ^= (<u64>1) << (last - placeOf<K>(index));
  for (let from = size, unmoved = placeOf<K>(0); from > unmoved; free &= free - 1) {
    from--;
    Keys.copyEntry<K>(frontKeys, frontIds, from, frontKeys, frontIds, last - <u32>ctz<u64>(free));
  }
  for (let index: u32 = 0; index < count; index++) {
    Keys.copyEntry<K>(
      Scratch.SortedKeys,
      Scratch.SortedIds,
      index,
      frontKeys,
      frontIds,
      placeOf<K>(index),
    );
  }
}

/** Copies entries of a front, in pop order or else as they stand. */
export function copyFront<K>(
  keys: usize,
  ids: usize,
  count: u32,
  toKeys: usize,
  toIds: usize,
  inPopOrder: bool,
): void {
  const step: u32 = inPopOrder ? -1 : 1;
  for (let to: u32 = 0, from = inPopOrder ? count - 1 : 0; to < count; to++, from += step) {
    Keys.copyEntry<K>(keys, ids, from, toKeys, toIds, to);
  }
}

/** Where the sorted newcomer `index` belongs. */
function placeOf<K>(index: u32): u32 {
  return countAt<K>(index) + index;
}
