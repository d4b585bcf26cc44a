// Each function counts, for every one of some keys, the keys of a list that pop after it, and
// writes the counts to `Scratch.Counts`, a key's width apart. No branch depends on a key.

import { Keys } from "../keys";
import { Scratch } from "./scratch";

/** Counts the larger keys of any list, by comparing a cache line of keys with each in turn. */
export function countLarger<K>(list: usize, length: u32, keys: usize, count: u32): void {
  const end = list + length * sizeof<K>();
  for (let offset: usize = 0; offset < count * sizeof<K>(); offset += 64) {
    // Lanes past the last key are counted too, and never read.
    const a = v128.load(keys + offset);
    const b = v128.load(keys + offset, 16);
    const c = v128.load(keys + offset, 32);
    const d = v128.load(keys + offset, 48);
    let aboveA = i32x4.splat(0);
    let aboveB = aboveA;
    let aboveC = aboveA;
    let aboveD = aboveA;
    let other = list;
    do {
      const key = v128.load_splat<K>(other);
      aboveA = Keys.tally<K>(aboveA, v128.lt<K>(a, key));
      aboveB = Keys.tally<K>(aboveB, v128.lt<K>(b, key));
      aboveC = Keys.tally<K>(aboveC, v128.lt<K>(c, key));
      aboveD = Keys.tally<K>(aboveD, v128.lt<K>(d, key));
      other += sizeof<K>();
    } while (other < end);
    v128.store(offset, aboveA, Scratch.Counts);
    v128.store(offset, aboveB, Scratch.Counts + 16);
    v128.store(offset, aboveC, Scratch.Counts + 32);
    v128.store(offset, aboveD, Scratch.Counts + 48);
  }
}

/** For new keys and a descending list that is not empty. A long one gets four binary searches abreast. */
export function countBehind<K>(
  list: usize,
  length: u32,
  keys: usize,
  count: u32,
  lifo: bool,
): void {
  if (!lifo && length * sizeof<K>() <= 192) {
    countLarger<K>(list, length, keys, count);
    return;
  }
  const beforeList = list - sizeof<K>();
  for (let offset: usize = 0; offset < count * sizeof<K>(); offset += 4 * sizeof<K>()) {
    if (lifo) Search.four<K>(beforeList, length + 1, keys + offset, offset, true);
    else Search.four<K>(beforeList, length + 1, keys + offset, offset, false);
  }
}

/** The count for the key at `index`. */
export function countAt<K>(index: u32): u32 {
  return load<u32>(index * sizeof<K>(), Scratch.Counts);
}

class Search {
  @inline static four<K>(list: usize, length: u32, keys: usize, to: usize, lifo: bool): void {
    const a = load<K>(keys);
    const b = load<K>(keys, sizeof<K>());
    const c = load<K>(keys, 2 * sizeof<K>());
    const d = load<K>(keys, 3 * sizeof<K>());
    let atA = list;
    let atB = list;
    let atC = list;
    let atD = list;
    for (let left = length; left > 1; left -= left >> 1) {
      const half = (left >> 1) * sizeof<K>();
      atA = Search.step<K>(atA, half, a, lifo);
      atB = Search.step<K>(atB, half, b, lifo);
      atC = Search.step<K>(atC, half, c, lifo);
      atD = Search.step<K>(atD, half, d, lifo);
    }
    store<u32>(to, (atA - list) / sizeof<K>(), Scratch.Counts);
    store<u32>(to, (atB - list) / sizeof<K>(), Scratch.Counts + sizeof<K>());
    store<u32>(to, (atC - list) / sizeof<K>(), Scratch.Counts + 2 * sizeof<K>());
    store<u32>(to, (atD - list) / sizeof<K>(), Scratch.Counts + 3 * sizeof<K>());
  }

  @inline static step<K>(at: usize, half: usize, key: K, lifo: bool): usize {
    const next = at + half;
    return select<usize>(next, at, lifo ? load<K>(next) >= key : load<K>(next) > key);
  }
}
