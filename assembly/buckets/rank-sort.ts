import { Keys } from "../keys";
import { Scratch } from "./scratch";
import { countAt, countLarger } from "./search";

/**
 * A stable sort of 1 to 64 entries with no branch that depends on a key: an entry's place is the
 * number of larger keys. So it writes last the entry that pops first.
 */
export function rankSort<K>(
  keys: usize,
  ids: usize,
  count: u32,
  toKeys: usize,
  toIds: usize,
  lifo: bool,
): void {
  countLarger<K>(keys, count, keys, count);
  for (let at: usize = 0; at < 64; at += 16) v128.store(at, i32x4.splat(0), Scratch.TiesPlaced);
  const step: u32 = lifo ? 1 : -1;
  for (let index: u32 = lifo ? 0 : count - 1; index < count; index += step) {
    const rank = countAt<K>(index);
    const ties = <u32>load<u8>(rank, Scratch.TiesPlaced);
    store<u8>(rank, ties + 1, Scratch.TiesPlaced);
    Keys.copyEntry<K>(keys, ids, index, toKeys, toIds, rank + ties);
  }
}
