import { Address } from "../src/engine/wasm/abi";
import { Keys } from "./keys";

const RANKS: usize = Address.Scratch;
const TIES_PLACED: usize = Address.Scratch + 1024;

/**
 * A stable sort of at most 96 entries with no branch that depends on a key: an entry's place is
 * the number of smaller keys. It writes the largest first.
 */
export function rankSort<K>(
  keys: usize,
  ids: usize,
  count: u32,
  toKeys: usize,
  toIds: usize,
): void {
  const end = keys + count * sizeof<K>();
  for (let offset: usize = 0; keys + offset < end; offset += 64) {
    // Lanes past the end are ranked too, and never read.
    const a = v128.load(keys + offset);
    const b = v128.load(keys + offset, 16);
    const c = v128.load(keys + offset, 32);
    const d = v128.load(keys + offset, 48);
    let belowA = i32x4.splat(0);
    let belowB = belowA;
    let belowC = belowA;
    let belowD = belowA;
    let other = keys;
    do {
      const key = v128.load_splat<K>(other);
      belowA = Keys.tally<K>(belowA, v128.lt<K>(key, a));
      belowB = Keys.tally<K>(belowB, v128.lt<K>(key, b));
      belowC = Keys.tally<K>(belowC, v128.lt<K>(key, c));
      belowD = Keys.tally<K>(belowD, v128.lt<K>(key, d));
      other += sizeof<K>();
    } while (other < end);
    v128.store(offset, belowA, RANKS);
    v128.store(offset, belowB, RANKS + 16);
    v128.store(offset, belowC, RANKS + 32);
    v128.store(offset, belowD, RANKS + 48);
    v128.store(offset / sizeof<K>(), i32x4.splat(0), TIES_PLACED);
  }
  for (let index: u32 = 0; index < count; index++) {
    const rank = load<u32>(index * sizeof<K>(), RANKS);
    const ties = <u32>load<u8>(rank, TIES_PLACED);
    store<u8>(rank, ties + 1, TIES_PLACED);
    const place = count - 1 - rank - ties;
    Keys.put<K>(toKeys, place, Keys.at<K>(keys, index));
    store<u32>(toIds + place * 4, load<u32>(ids + index * 4));
  }
}
