// The write buffer of a bucket heap: entries in the order they came, with a stride of slack after them.

import { Keys } from "../keys";
import { Page, STRIDE } from "./page-pool";

/** The index of the oldest of the smallest keys. */
export function findLeast<K>(keys: usize, count: u32): u32 {
  const end = keys + count * sizeof<K>();
  Page.pad<K>(end);
  let lanes = v128.load(keys);
  for (let line = keys; line < end; line += 64) {
    const low = Keys.laneMin<K>(v128.load(line), v128.load(line, 16));
    const high = Keys.laneMin<K>(v128.load(line, 32), v128.load(line, 48));
    lanes = Keys.laneMin<K>(lanes, Keys.laneMin<K>(low, high));
  }
  const least = Keys.spreadMin<K>(lanes);
  let line = keys;
  while (true) {
    const a = v128.load(line);
    const matches = Keys.lineMatches<K>(
      a,
      v128.load(line, 16),
      v128.load(line, 32),
      v128.load(line, 48),
      least,
    );
    if (matches) return <u32>(line - keys + ctz<u32>(matches) * 4) / sizeof<K>();
    line += 64;
  }
}

/** Closes the gap at `index`. */
export function removeAt<K>(keys: usize, ids: usize, count: u32, index: u32): void {
  for (; index + 1 < count; index += STRIDE) {
    const key = keys + index * sizeof<K>();
    Page.copy<K>(key, ids + index * 4, key + sizeof<K>(), ids + index * 4 + 4);
  }
}
