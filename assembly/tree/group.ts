// A group is eight nodes of a winner tree: eight keys, and then eight tags. Both compare as doubles.
//
// A lane that is out of a contest is made NaN, which `pmin` passes over as its second argument.

import { InGroup, Stamp } from "../../src/engine/wasm/abi";

export class Group {
  @inline static vacantTag(slot: u32): u64 {
    return ((<u64>Stamp.Vacant) << 32) | slot;
  }

  /** Empties groups. Leaves keep their slots for life, so JS writes only their stamps. */
  static blank(start: usize, groups: u32, firstSlot: u32): void {
    const infinity = f64x2.splat(Infinity);
    const two = i64x2.splat(2);
    let tags = i64x2.add(i64x2.splat(Group.vacantTag(firstSlot)), i64x2(0, 1));
    for (let group = start; groups; groups--, group += InGroup.End) {
      for (let pair = group; pair < group + 64; pair += 32) {
        v128.store(pair, infinity);
        v128.store(pair, infinity, 16);
        v128.store(pair, tags, InGroup.Tags);
        tags = i64x2.add(tags, two);
        v128.store(pair, tags, InGroup.Tags + 16);
        tags = i64x2.add(tags, two);
      }
    }
  }

  @inline static put(node: usize, key: v128, tag: v128): void {
    v128.store64_lane(node, key, 0);
    v128.store64_lane(node, tag, 0, InGroup.Tags);
  }

  /** The least of eight lanes, in both lanes. Only `a` must have no NaN. */
  @inline static least(a: v128, b: v128, c: v128, d: v128): v128 {
    const both = f64x2.pmin(f64x2.pmin(f64x2.pmin(a, b), c), d);
    return f64x2.pmin(both, i64x2.shuffle(both, both, 1, 0));
  }

  /** The tags whose keys are `least`. */
  @inline static tied(tags: v128, keys: v128, least: v128): v128 {
    return v128.or(tags, f64x2.ne(keys, least));
  }

  /** The tags of a pair of nodes, where their keys are `least`. */
  @inline static tiedAt(pair: usize, keys: v128, least: v128): v128 {
    return Group.tied(v128.load(pair, InGroup.Tags), keys, least);
  }

  /** Puts a group's winner into `parent`. */
  @inline static play(group: usize, parent: usize, infinity: v128): void {
    const a = v128.load(group);
    const b = v128.load(group, 16);
    const c = v128.load(group, 32);
    const d = v128.load(group, 48);
    const key = Group.least(a, b, c, d);
    const tag = Group.least(
      f64x2.pmin(infinity, Group.tied(v128.load(group, InGroup.Tags), a, key)),
      Group.tied(v128.load(group, InGroup.Tags + 16), b, key),
      Group.tied(v128.load(group, InGroup.Tags + 32), c, key),
      Group.tied(v128.load(group, InGroup.Tags + 48), d, key),
    );
    Group.put(parent, key, tag);
  }

  @inline static isAhead(node: usize, other: usize): bool {
    const key = load<f64>(node);
    const otherKey = load<f64>(other);
    return key <= otherKey && (key < otherKey || Group.stampOf(node) < Group.stampOf(other));
  }

  @inline static copy(node: usize, to: usize): void {
    store<u64>(to, load<u64>(node));
    store<u64>(to, load<u64>(node, InGroup.Tags), InGroup.Tags);
  }

  @inline static containing(node: usize): usize {
    return node & ~63;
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
