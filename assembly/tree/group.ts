// A group is eight nodes of a winner tree: eight keys, and then eight tags. Both compare as doubles.
//
// A lane that is out of a contest is made NaN, which `pmin` passes over as its second argument.

import { Address, InGroup, Stamp } from "../../src/engine/wasm/abi";

export class Group {
  /** Writes, once for each memory, eight rows of masks. Row `n` puts lane `n` out. */
  @inline static prepare(): void {
    for (let lane = 0; lane < 8; lane++) store<i64>(lane * 72, -1, Address.LaneMasks);
  }

  @inline static maskOf(lane: u32): usize {
    return Address.LaneMasks + lane * 64;
  }

  @inline static vacantTag(slot: u32): u64 {
    return ((<u64>Stamp.Vacant) << 32) | slot;
  }

  /** Empties a group. Leaves keep their slots for life, so JS writes only their stamps. */
  static blank(group: usize, firstSlot: u32): void {
    for (let lane: u32 = 0; lane < 8; lane++) {
      store<f64>(group + lane * 8, Infinity);
      store<u64>(group + lane * 8, Group.vacantTag(firstSlot + lane), InGroup.Tags);
    }
  }

  @inline static put(node: usize, key: v128, tag: v128): void {
    v128.store64_lane(node, key, 0);
    v128.store64_lane(node, tag, 0, InGroup.Tags);
  }

  /** The least of eight lanes and of `bound`, which is no NaN, in both lanes. */
  @inline static least(bound: v128, a: v128, b: v128, c: v128, d: v128): v128 {
    const low = f64x2.pmin(f64x2.pmin(bound, a), b);
    const high = f64x2.pmin(f64x2.pmin(bound, c), d);
    const both = f64x2.pmin(low, high);
    return f64x2.pmin(both, i64x2.shuffle(both, both, 1, 0));
  }

  /** The tags whose keys are `least`. */
  @inline static tied(tags: v128, keys: v128, least: v128): v128 {
    return v128.or(tags, f64x2.ne(keys, least));
  }

  /** The least tag among the lanes whose key is `least`, or `bound` if that is less. */
  @inline static leastTag(
    group: usize,
    bound: v128,
    a: v128,
    b: v128,
    c: v128,
    d: v128,
    least: v128,
  ): v128 {
    return Group.least(
      bound,
      Group.tied(v128.load(group, InGroup.Tags), a, least),
      Group.tied(v128.load(group, InGroup.Tags + 16), b, least),
      Group.tied(v128.load(group, InGroup.Tags + 32), c, least),
      Group.tied(v128.load(group, InGroup.Tags + 48), d, least),
    );
  }

  /** Puts a group's winner into `parent`. */
  @inline static play(group: usize, parent: usize, infinity: v128): void {
    const a = v128.load(group);
    const b = v128.load(group, 16);
    const c = v128.load(group, 32);
    const d = v128.load(group, 48);
    const key = Group.least(infinity, a, b, c, d);
    Group.put(parent, key, Group.leastTag(group, infinity, a, b, c, d, key));
  }

  @inline static isAhead(node: usize, other: usize): u32 {
    const key = load<f64>(node);
    const otherKey = load<f64>(other);
    const isOlder = u32(load<i32>(node, InGroup.Tags + 4) < load<i32>(other, InGroup.Tags + 4));
    return u32(key < otherKey) | (u32(key === otherKey) & isOlder);
  }

  @inline static slotOf(node: usize): u32 {
    return load<u32>(node, InGroup.Tags);
  }

  @inline static stampOf(node: usize): u32 {
    return load<u32>(node, InGroup.Tags + 4);
  }

  @inline static isVacant(node: usize): bool {
    return Group.stampOf(node) === <u32>Stamp.Vacant;
  }
}
