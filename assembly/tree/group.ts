// A group is eight nodes of a winner tree: eight keys, and then eight tags. Both compare as doubles.
//
// A lane that is out of a contest is made NaN, which `pmin` passes over as its second argument.

import { Tag } from "../../src/engine/wasm/abi";

/** From a node's key to its tag. */
export const TAGS: u32 = 64;
export const GROUP_BYTES: u32 = 128;
export const VACANT_TAG: u64 = (<u64>Tag.Vacant) << 32;

export class Group {
  /** Makes all nodes of so many groups vacant. */
  static blank(start: usize, groups: u32): void {
    const infinity = f64x2.splat(Infinity);
    const tags = i64x2.splat(VACANT_TAG);
    for (let group = start; groups; groups--, group += GROUP_BYTES) {
      for (let pair = group; pair < group + TAGS; pair += 32) {
        v128.store(pair, infinity);
        v128.store(pair, infinity, 16);
        v128.store(pair, tags, TAGS);
        v128.store(pair, tags, TAGS + 16);
      }
    }
  }

  /** Where a node is, from the start of its level. */
  @inline static offsetOf(index: u32): usize {
    return (index + (index & ~7)) * 8;
  }

  @inline static put(node: usize, key: v128, tag: v128): void {
    v128.store64_lane(node, key, 0);
    v128.store64_lane(node, tag, 0, TAGS);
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
    return Group.tied(v128.load(pair, TAGS), keys, least);
  }

  /** Puts a group's winner into `parent`. */
  @inline static play(group: usize, parent: usize, infinity: v128): void {
    const a = v128.load(group);
    const b = v128.load(group, 16);
    const c = v128.load(group, 32);
    const d = v128.load(group, 48);
    const key = Group.least(a, b, c, d);
    const tag = Group.least(
      f64x2.pmin(infinity, Group.tied(v128.load(group, TAGS), a, key)),
      Group.tied(v128.load(group, TAGS + 16), b, key),
      Group.tied(v128.load(group, TAGS + 32), c, key),
      Group.tied(v128.load(group, TAGS + 48), d, key),
    );
    Group.put(parent, key, tag);
  }

  @inline static isAhead(node: usize, other: usize): bool {
    const key = load<f64>(node);
    const otherKey = load<f64>(other);
    return key <= otherKey && (key < otherKey || Group.tagOf(node) < Group.tagOf(other));
  }

  @inline static set(node: usize, key: f64, tag: u64): void {
    store<f64>(node, key);
    store<u64>(node, tag, TAGS);
  }

  @inline static copy(node: usize, to: usize): void {
    Group.set(to, load<f64>(node), Group.tagOf(node));
  }

  @inline static containing(node: usize): usize {
    return node & ~63;
  }

  @inline static tagOf(node: usize): u64 {
    return load<u64>(node, TAGS);
  }

  /** In a leaf on the queue's free list, this is the next free slot instead. */
  @inline static slotOf(node: usize): u32 {
    return load<u32>(node, TAGS);
  }

  @inline static isVacant(node: usize): bool {
    return load<u32>(node, TAGS + 4) === <u32>Tag.Vacant;
  }
}
