// Finds the smallest `limit` keys of a stream. Keys that beat the threshold collect in a buffer of
// twice that many; when the buffer is full, its better half is kept, and the worst kept key is
// the new threshold.
//
//   | header | keys: 2 x limit | a copy to select in: 2 x limit | stream indices: 2 x limit |
//
// The buffer stays in stream order, so the earlier of two equal keys is the one kept.

import { Address, KeyType, Size } from "../src/engine/wasm/abi";
import { Keys } from "./keys";

const HEADER: u32 = Size.Header;

export function selectionBytes(type: KeyType, limit: u32): f64 {
  return <f64>HEADER + <f64>limit * (type === KeyType.I32 ? 24 : 40);
}

@unmanaged
export class Selection<K> {
  type: KeyType;
  used: u32;
  private limit: u32;
  private count: u32;
  /** Randomises the pivots, so that no input is slow every time. */
  private seed: u32;
  /** Set once the buffer holds `limit` keys up to the threshold, since those win any later tie. */
  private tiesLose: bool;
  private threshold: K;

  @inline private get keys(): usize {
    return changetype<usize>(this) + HEADER;
  }

  @inline private get copy(): usize {
    return this.keys + 2 * this.limit * sizeof<K>();
  }

  @inline private get indices(): usize {
    return this.keys + 4 * this.limit * sizeof<K>();
  }

  /** The limit is at least 1. */
  init(type: KeyType, limit: u32, seed: u32): void {
    this.seed = seed;
    this.type = type;
    this.used = <u32>selectionBytes(type, limit);
    this.limit = limit;
    this.count = 0;
    this.threshold = Keys.largest<K>();
    this.tiesLose = false;
  }

  /**
   * Takes in the staged scores, whose keys are their bits xor `flip`. Gives `count`, or the position
   * of a NaN among them. `S` is their type: `K`, or f32 if every score of the stream is one.
   */
  feed<S>(count: u32, firstIndex: u32, flip: v128): u32 {
    const lanes = 64 / <u32>sizeof<S>();
    for (let start: u32 = 0; start < count; start += lanes) {
      const line = Address.StagedKeys + start * sizeof<S>();
      const threshold = v128.splat<S>(<S>this.threshold);
      const a = v128.xor(v128.load(line), flip);
      const b = v128.xor(v128.load(line, 16), flip);
      const c = v128.xor(v128.load(line, 32), flip);
      const d = v128.xor(v128.load(line, 48), flip);
      // NaN fails these tests as a winner does, so checking for it costs a loser nothing.
      if (this.tiesLose) {
        const first = v128.and(v128.ge<S>(a, threshold), v128.ge<S>(b, threshold));
        const second = v128.and(v128.ge<S>(c, threshold), v128.ge<S>(d, threshold));
        if (i32x4.bitmask(v128.and(first, second)) === 15) continue;
      } else {
        const first = v128.and(v128.gt<S>(a, threshold), v128.gt<S>(b, threshold));
        const second = v128.and(v128.gt<S>(c, threshold), v128.gt<S>(d, threshold));
        if (i32x4.bitmask(v128.and(first, second)) === 15) continue;
      }
      v128.store(line, a);
      v128.store(line, b, 16);
      v128.store(line, c, 32);
      v128.store(line, d, 48);
      for (let index = start; index < min<u32>(start + lanes, count); index++) {
        const key = <K>Keys.at<S>(Address.StagedKeys, index);
        if (isFloat<K>() && F64.isNaN(<f64>key)) return index;
        Keys.put<K>(this.keys, this.count, key);
        store<u32>(this.indices + this.count * 4, firstIndex + index);
        this.count +=
          u32(key < this.threshold) | (u32(key === this.threshold) & u32(!this.tiesLose));
        if (this.count === 2 * this.limit) this.cut();
      }
    }
    return count;
  }

  /**
   * Ends a stream of at least `limit` keys, and gives the offset of the winners' indices. A stream that
   * follows starts from this one's threshold, so it must have at least `limit` keys up to that.
   */
  finish(): u32 {
    this.cut();
    this.count = 0;
    this.tiesLose = false;
    return <u32>(this.indices - changetype<usize>(this));
  }

  private cut(): void {
    const keys = this.keys;
    const indices = this.indices;
    const count = this.count;
    memory.copy(this.copy, keys, count * sizeof<K>());
    const threshold = nthSmallest<K>(this.copy, count, this.limit - 1, this.seed++);
    let equalsWanted = this.limit;
    for (let index: u32 = 0; index < count; index++) {
      equalsWanted -= u32(Keys.at<K>(keys, index) < threshold);
    }
    let kept: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const key = Keys.at<K>(keys, index);
      const isWantedEqual = u32(key === threshold) & u32(equalsWanted > 0);
      Keys.put<K>(keys, kept, key);
      store<u32>(indices + kept * 4, load<u32>(indices + index * 4));
      kept += u32(key < threshold) | isWantedEqual;
      equalsWanted -= isWantedEqual;
    }
    assert(kept === this.limit);
    this.count = kept;
    this.threshold = threshold;
    this.tiesLose = true;
  }
}

/** Hoare's quickselect. Each round keeps only the side that holds the answer, without branching. */
function nthSmallest<K>(keys: usize, count: u32, rank: u32, random: u32): K {
  while (true) {
    random = random * 1664525 + 1013904223;
    const pivot = Keys.at<K>(keys, <u32>((<u64>random * count) >> 32));
    let below: u32 = 0;
    let notAbove: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      below += u32(Keys.at<K>(keys, index) < pivot);
      notAbove += u32(Keys.at<K>(keys, index) <= pivot);
    }
    if (rank >= below && rank < notAbove) return pivot;
    const isBelow = rank < below;
    let kept: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const key = Keys.at<K>(keys, index);
      Keys.put<K>(keys, kept, key);
      kept += isBelow ? u32(key < pivot) : u32(key > pivot);
    }
    if (!isBelow) rank -= notAbove;
    count = kept;
  }
}
