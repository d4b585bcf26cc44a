// A tournament, or winner tree (Knuth, The Art of Computer Programming, vol. 3, 5.2.3). An entry
// stays in its slot's leaf for life. Its tag has its last write's sequence number, then its slot.
//
// Invariant: each node is the least of its eight children, by key and then by tag. Two kinds of node
// may be out of date until the next read: those above `pending`, and those above the slots from
// `played` on.

import { Address, Tag, TreeField } from "../../src/engine/wasm/abi";
import { auditIsDue } from "../audit";
import { GROUP_BYTES, Group, TAGS } from "./group";
import { BLOCK, CHUNK_LEVELS, CHUNK_SHIFT, CHUNK_SLOTS, Layout } from "./layout";
import { renumber } from "./renumber";

export const NONE: u32 = u32.MAX_VALUE;
/** More new slots than this take too long to play in one call. */
const MOST_UNPLAYED: u32 = 1 << 17;

@unmanaged
export class WinnerTree extends Layout {
  /** The root's level. The tree is only as high as its opened slots need. */
  private height: u32;
  /** The next write's sequence number, in its place in a tag. */
  private sequence: u64;
  /** From one sequence number to the next. It is negative if the newest of equal keys is first. */
  private step: i64;
  /** The root's offset. */
  private root: u32;
  /** The slots below this have their nodes. */
  opened: u32;
  /** No slot from this one on has been written since the tree was empty. */
  used: u32;
  /** The ancestors of the slots from this one on are computed (played) at the next read. */
  private played: u32;
  /** The slot of a winner that has left or moved, or `NONE`. A push often reuses it before a read. */
  private pending: u32;
  /** Its leaf's offset. */
  private pendingLeaf: u32;

  /** Until the sequence numbers run out. JS also sees by this that there was a write. */
  private writesLeft: u32;
  /** The slot's bits in the low half of a tag. */
  protected slotMask: u32;

  /** For a tree that is yet to be laid out and emptied. */
  startSequence(isLifo: bool, hasRanks: bool): void {
    assert(offsetof<WinnerTree>("writesLeft") === TreeField.WritesLeft);
    this.step = (<i64>(isLifo ? -1 : 1)) << (hasRanks ? 24 : 32);
    this.slotMask = <u32>(abs(this.step) - 1);
    this.opened = this.used = BLOCK;
    this.restartSequence(0);
  }

  /** Makes every slot vacant, and the tree low again. */
  empty(): void {
    Group.blank(this.leaf(0), (min(this.used, BLOCK) + 7) / 8);
    // Levels 1 and 2 are side by side only in the shortest layout.
    Group.blank(this.chunk(0) + this.levelOffset(1), 1);
    this.setHeight(2);
    this.opened = BLOCK;
    this.used = this.played = 0;
    this.pending = NONE;
  }

  /** Lays out so many slots, and plays the nodes that this moves. */
  extend(slots: u32, indexedFrom: i32): void {
    const firstMoved = this.slots < CHUNK_SLOTS ? 1 : CHUNK_LEVELS;
    this.resize(slots, indexedFrom);
    this.rebuild(firstMoved);
  }

  /**
   * `tieBreak` is added to the high half of the tag, where it counts for more than the sequence number.
   * `afterChange` or `afterAdd` must follow, and then `countWrite`.
   */
  @inline put(slot: u32, leaf: usize, key: f64, tieBreak: u32): void {
    const sequence = this.sequence;
    Group.set(leaf, key, (((<u64>tieBreak) << 32) + sequence) | slot);
    this.sequence = sequence + this.step;
  }

  /** It comes last in a write, so that no value has to be saved across the call of `renumber`. */
  @inline countWrite(): void {
    if (!--this.writesLeft) this.renumber();
  }

  /** Leaves the winner's path to the next read. */
  @inline defer(slot: u32, leaf: usize): void {
    this.pending = slot;
    this.pendingLeaf = <u32>(leaf - this.base);
  }

  /** Loads the nodes that a large tree's next replay would miss, while the caller works. WASM has no prefetch. */
  @inline prefetchParent(slot: u32, leaf: usize): void {
    if (this.height <= CHUNK_LEVELS) return;
    const index = slot % CHUNK_SLOTS;
    const group = leaf - Group.offsetOf(index) + (CHUNK_SLOTS / 8 + index / 64) * GROUP_BYTES;
    store<u32>(Address.Scratch, load<u32>(group) | load<u32>(group, TAGS));
  }

  /** Repairs the path of a leaf that was written, unless the next read will play it anyway. */
  @inline afterChange(slot: u32, leaf: usize): void {
    // Single tests, since the compiler turns `||` and `&&` into values that it then tests again.
    if (slot >= this.played) return;
    const pending = this.pending;
    if (slot === pending) return;
    if (pending === NONE) {
      if (slot === this.slotOf(this.base + this.root)) {
        this.defer(slot, leaf);
        return;
      }
    }
    this.repair(slot, leaf);
  }

  /** An added entry most often has a new slot or the one just popped, and then needs no call. */
  @inline afterAdd(slot: u32, leaf: usize): void {
    if (slot >= this.played) return;
    if (slot !== this.pending) this.repairOutOfLine(slot, leaf);
  }

  /** One copy for the operations that seldom need it, which keeps them and the kernel small. */
  repairOutOfLine(slot: u32, leaf: usize): void {
    this.afterChange(slot, leaf);
  }

  /** Brings every node up to date, and gives the winner's slot. */
  @inline settle(): u32 {
    if (this.played < this.used) this.playNewSlots();
    const pending = this.pending;
    const slot = pending === NONE ? this.slotOf(this.base + this.root) : this.replay(pending);
    this.pending = NONE;
    if (auditIsDue(this.opened)) this.audit();
    return slot;
  }

  /** The first slot from this one on that has an entry, which must exist. The tree is settled. */
  nextOccupied(slot: u32): u32 {
    for (let level: u32 = 0; ; ) {
      if (Group.isVacant(this.at(level, slot))) {
        slot += 1 << (3 * level);
        if (!((slot >> (3 * level)) & 7)) level++;
      } else if (level) {
        level--;
      } else {
        break;
      }
    }
    return slot;
  }

  @inline private slotOf(node: usize): u32 {
    return Group.slotOf(node) & this.slotMask;
  }

  /** Plays a slot's whole path, and gives the winner's slot. No branch depends on a key. */
  @inline private replay(slot: u32): u32 {
    const infinity = f64x2.splat(Infinity);
    let node = this.base + this.pendingLeaf;
    let index = slot % CHUNK_SLOTS;
    let start = node - Group.offsetOf(index);
    let key = v128.load64_splat(node);
    let tag = v128.load64_splat(node, TAGS);
    let level: u32 = 0;
    // The seven siblings are read around the node, and the winner from below stays in a register.
    // So no level waits for the store of the one below, and their cache misses overlap.
    while (true) {
      const pair = node & ~15;
      const a = v128.load(pair ^ 16);
      const b = v128.load(pair ^ 32);
      const c = v128.load(pair ^ 48);
      const d = v128.load64_lane(node ^ 8, key, 1);
      key = Group.least(a, b, c, d);
      tag = Group.least(
        f64x2.pmin(infinity, Group.tiedAt(pair ^ 16, a, key)),
        Group.tiedAt(pair ^ 32, b, key),
        Group.tiedAt(pair ^ 48, c, key),
        Group.tied(v128.load64_lane(node ^ 8, tag, 1, TAGS), d, key),
      );
      if (++level === this.height) break;
      if (level === CHUNK_LEVELS) {
        start = this.base;
        index = slot >> (CHUNK_SHIFT - 3);
      }
      index >>= 3;
      node = start + this.levelOffset(level) + Group.offsetOf(index);
      Group.put(node, key, tag);
    }
    Group.put(this.base + this.root, key, tag);
    return i32x4.extract_lane(tag, 0) & this.slotMask;
  }

  /** It stops at the first node that the slot neither wins nor had won, most often at once. */
  @inline private repair(slot: u32, leaf: usize): void {
    let index = slot % CHUNK_SLOTS;
    let start = leaf - Group.offsetOf(index);
    let node = leaf;
    let level: u32 = 0;
    do {
      index >>= 3;
      if (++level === CHUNK_LEVELS) {
        start = this.base;
        index = slot >> CHUNK_SHIFT;
      }
      const parent = start + this.levelOffset(level) + Group.offsetOf(index);
      if (this.slotOf(parent) === slot)
        Group.play(Group.containing(node), parent, f64x2.splat(Infinity));
      else if (load<f64>(node) > load<f64>(parent)) break;
      else if (Group.isAhead(node, parent)) Group.copy(node, parent);
      else break;
      node = parent;
    } while (level < this.height);
  }

  private playNewSlots(): void {
    this.playAbove(1, this.played, this.used - 1);
    // Last, so that a read which a full stack cuts short is done again.
    this.played = this.used;
  }

  /** Plays the ancestors of the slots from `low` to `high`, from this level up. */
  private playAbove(firstLevel: u32, low: u32, high: u32): void {
    const infinity = f64x2.splat(Infinity);
    for (let level = firstLevel; level <= this.height; level++) {
      const shift = 3 * level;
      // Up to a group's worth at a time, where those are side by side on both levels.
      const run: u32 = level === CHUNK_LEVELS ? 0 : 7;
      for (
        let index = low >> shift, last = high >> shift;
        index <= last;
        index = (index | run) + 1
      ) {
        let parent = inline.always(this.at(level, index << shift));
        let group = inline.always(this.at(level - 1, index << shift));
        const end = parent + (min<u32>(last, index | run) - index) * 8;
        for (; parent <= end; parent += 8, group += GROUP_BYTES)
          Group.play(group, parent, infinity);
      }
    }
  }

  /** Gives the next block of slots their nodes. They must be laid out. */
  openBlock(): void {
    const start = this.opened;
    if (start >= MOST_UNPLAYED && start % CHUNK_SLOTS === 0 && this.played < this.used) {
      this.playNewSlots();
    }
    if (start === 1 << (3 * this.height)) {
      const root = this.base + this.root;
      this.setHeight(this.height + 1);
      Group.copy(root, this.base + this.root);
    }
    Group.blank(this.leaf(start), BLOCK / 8);
    for (let level: u32 = 1; level < this.height && !(start & ((8 << (3 * level)) - 1)); level++) {
      Group.blank(this.at(level, start), 1);
    }
    this.opened = start + BLOCK;
  }

  private setHeight(height: u32): void {
    this.height = height;
    this.root = <u32>(this.at(height, 0) - this.base);
    Group.blank(this.base + this.root, 1);
  }

  /** For levels whose nodes have moved, or were borrowed. */
  private rebuild(firstLevel: u32): void {
    for (let level = firstLevel; level <= this.height; level++) {
      Group.blank(Group.containing(this.at(level, this.opened - 1)), 1);
    }
    this.root = <u32>(this.at(this.height, 0) - this.base);
    this.playAbove(firstLevel, 0, this.opened - 1);
  }

  private renumber(): void {
    this.restartSequence(renumber(this, this.opened, this.step));
    this.rebuild(1);
  }

  /** The assertion build starts close to the end, so that its tests run out all the time. */
  private restartSequence(taken: u32): void {
    const count = ASC_NO_ASSERT ? taken : Tag.LastSequence - 300 - this.opened;
    this.writesLeft = Tag.LastSequence - count;
    this.sequence = (<u64>(this.step > 0 ? count : Tag.LastSequence - count)) << ctz(this.step);
    if (~this.slotMask) this.sequence |= (<u64>Tag.RankZero) << 32;
  }

  private audit(): void {
    assert(this.opened <= (<u32>1) << (3 * this.height) && this.opened <= this.slots);
    for (let slot: u32 = 0; slot < this.opened; slot++) {
      const leaf = this.leaf(slot);
      if (Group.isVacant(leaf)) assert(load<f64>(leaf) === Infinity);
      else assert(this.slotOf(leaf) === slot && slot < this.used);
    }
    for (let level: u32 = 1; level <= this.height; level++) {
      for (let slot: u32 = 0; slot < this.opened; slot += 1 << (3 * level)) {
        const node = this.at(level, slot);
        let best = this.at(level - 1, slot);
        for (let child = best + 8, end = best + 64; child < end; child += 8) {
          if (Group.isAhead(child, best)) best = child;
        }
        assert(load<f64>(node) === load<f64>(best));
        assert(
          Group.isVacant(node) ? Group.isVacant(best) : Group.tagOf(node) === Group.tagOf(best),
        );
      }
    }
  }
}
