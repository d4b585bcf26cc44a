// A small winner tree at a fixed place, whose slots are filled in order and never again. So of equal
// keys the leftmost wins, and a leaf is nothing but its key. A vacant one is infinite.
//
// Node n has the children 8n to 8n + 7, which make a group. The hot loops name both by the offset of
// their first key, in bytes. The tree is only as high as the slots in use need.

import { Desk } from "../src/engine/wasm/abi";
import { auditIsDue } from "./audit";
import { Group } from "./tree/group";

class Node {
  @inline static put(node: usize, key: v128, winner: u32): void {
    v128.store64_lane(node, key, 0, Desk.Keys);
    store<u16>(node >> 2, winner, Desk.Winners);
  }

  /** The winner of the leftmost node whose key is `least`. */
  @inline static winner(group: usize, a: v128, b: v128, c: v128, d: v128, least: v128): u32 {
    const low = i16x8.narrow_i32x4_s(f64x2.eq(a, least), f64x2.eq(b, least));
    const high = i16x8.narrow_i32x4_s(f64x2.eq(c, least), f64x2.eq(d, least));
    // Two bits for each node, as its winner takes two bytes.
    const ties = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
    return load<u16>((group >> 2) + ctz(ties), Desk.Winners);
  }
}

/** Empties the first so many slots. */
export function deskClear(used: u32): void {
  const infinity = f64x2.splat(Infinity);
  for (let first: u32 = Desk.Slots, last = first + used - 1; first > 1; first >>= 3, last >>= 3) {
    for (let node = first; node <= last; node += 4) {
      v128.store(node * 8, infinity, Desk.Keys);
      v128.store(node * 8, infinity, Desk.Keys + 16);
    }
  }
}

export function deskPrepare(): void {
  deskClear(Desk.Slots);
  for (let slot: u32 = 0; slot < <u32>Desk.Slots; slot++) {
    store<u16>((Desk.Slots + slot) * 2, slot, Desk.Winners);
  }
  // Seven zeros lie on either side, so a window on this makes any one lane of eight NaN.
  store<i64>(Desk.Mask, -1);
}

/** Plays the new slots from `start` on. Gives the first entry's slot. */
export function deskPlay(start: u32, used: u32): u32 {
  let first = (Desk.Slots + start) * 8;
  let last = (Desk.Slots + used - 1) * 8;
  let width = used - 1;
  let winner: u32;
  do {
    let group = first & ~63;
    do {
      const a = v128.load(group, Desk.Keys);
      const b = v128.load(group, Desk.Keys + 16);
      const c = v128.load(group, Desk.Keys + 32);
      const d = v128.load(group, Desk.Keys + 48);
      const key = Group.least(a, b, c, d);
      winner = Node.winner(group, a, b, c, d, key);
      Node.put(group >> 3, key, winner);
      group += 64;
    } while (group <= last);
    first >>= 3;
    last >>= 3;
    width >>= 3;
  } while (width);
  auditIfDue(winner, used);
  return winner;
}

/** Empties a slot of a played tree. Gives the first entry's slot, which is vacant if none is left. */
export function deskVacate(slot: u32, used: u32): u32 {
  const infinity = f64x2.splat(Infinity);
  let key = infinity;
  let winner = slot;
  let node = (Desk.Slots + slot) * 8;
  let width = used - 1;
  // The node's own lane is masked and its new key stays in a register, so no level waits for a store.
  do {
    const group = node & ~63;
    const mask = Desk.Mask - (node & 63);
    const a = v128.or(v128.load(group, Desk.Keys), v128.load(mask));
    const b = v128.or(v128.load(group, Desk.Keys + 16), v128.load(mask, 16));
    const c = v128.or(v128.load(group, Desk.Keys + 32), v128.load(mask, 32));
    const d = v128.or(v128.load(group, Desk.Keys + 48), v128.load(mask, 48));
    Node.put(node, key, winner);
    const rivalKey = Group.least(f64x2.pmin(infinity, a), b, c, d);
    const rival = Node.winner(group, a, b, c, d, rivalKey);
    const own = f64x2.extract_lane(key, 0);
    const other = f64x2.extract_lane(rivalKey, 0);
    const unlessBeaten = select<u32>(min(rival, winner), winner, other <= own);
    winner = select<u32>(rival, unlessBeaten, other < own);
    key = f64x2.pmin(key, rivalKey);
    node = group >> 3;
    width >>= 3;
  } while (width);
  Node.put(node, key, winner);
  auditIfDue(winner, used);
  return winner;
}

function auditIfDue(winner: u32, used: u32): void {
  if (!auditIsDue(used)) return;
  const first = load<f64>((Desk.Slots + winner) * 8, Desk.Keys);
  for (let slot: u32 = 0; slot < used; slot++) {
    const key = load<f64>((Desk.Slots + slot) * 8, Desk.Keys);
    assert(first < key || (first === key && (winner <= slot || key === Infinity)));
  }
}
