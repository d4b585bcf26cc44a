// A tournament, or winner tree (Knuth, The Art of Computer Programming, vol. 3, 5.2.3). An entry
// stays in its slot's leaf for life. Its tag is the stamp of its last write above its slot.
//
// The caller writes leaves itself, and notes their slots in the inbox. Before the next read it has
// them settled, all together.
//
// Invariant, once settled: each node is the least of its eight children, by key and then by tag.

import { Address, Field, Stamp, Tree, TreeField } from "../../src/engine/wasm/abi";
import { auditIsDue } from "../audit";
import { Group } from "./group";
import { CHUNK_LEVELS, CHUNK_SLOTS, Layout, layOut } from "./layout";
import { packStamps } from "./stamps";

@unmanaged
export class WinnerTree extends Layout {
  /** From one stamp to the next: 1, or -1 if the newest of equal keys is first. */
  step: i32;
  used: u32;
  first: u32;
  settled: i32;
  private capacity: u32;
  /** The slots below this have their nodes. The tree is only as high as they need. */
  opened: u32;
  /** The root's level. */
  private height: u32;

  /** Gives the first stamp. */
  init(capacity: u32, step: i32): i32 {
    assert(offsetof<WinnerTree>("used") === Field.Used);
    assert(offsetof<WinnerTree>("first") === TreeField.First);
    assert(offsetof<WinnerTree>("settled") === TreeField.Settled);
    this.step = step;
    this.capacity = this.opened = this.height = 0;
    this.grow(capacity);
    this.clear(this.restartStamps(0));
    return this.settled;
  }

  /** Takes up a region that has grown. */
  grow(capacity: u32): void {
    const firstMoved = this.capacity < CHUNK_SLOTS ? 1 : CHUNK_LEVELS;
    this.capacity = capacity;
    this.used = layOut(changetype<usize>(this) + TreeField.Levels, capacity);
    this.rebuild(firstMoved);
  }

  /** Drops the inbox too. `stamp` is that of the next write. */
  clear(stamp: i32): void {
    this.settled = stamp;
    this.opened = 0;
    this.height = 2;
    this.open(0);
  }

  /** Gives vacant leaves to the slots up to this one. Gives how many have leaves. */
  open(slot: u32): u32 {
    const end = (slot | (Tree.Block - 1)) + 1;
    for (let start = this.opened; start < end; start += 8) {
      if (start === 1 << (3 * this.height)) {
        const root = this.at(this.height++, 0);
        Group.blank(this.at(this.height, 0), 0);
        Group.play(root, this.at(this.height, 0), f64x2.splat(Infinity));
      }
      this.opened = start + 8;
      for (let level: u32 = 0; level <= this.height; level++) {
        if (start & ((8 << (3 * level)) - 1)) break;
        Group.blank(this.at(level, start), start);
      }
    }
    return this.opened;
  }

  /** Brings the nodes up to date with the inbox. `stamp` is that of the next write. */
  @inline settle(stamp: i32): void {
    if (stamp !== this.settled) this.settleInbox(stamp);
    this.auditIfDue();
  }

  /** Empties a slot of a settled tree, and replays its path. No branch depends on a key. */
  @inline vacate(slot: u32): void {
    const infinity = f64x2.splat(Infinity);
    const height = this.height;
    let key = infinity;
    let tag = i64x2.splat(Group.vacantTag(slot));
    // No level's siblings wait for the level below, so their cache misses overlap.
    for (let level: u32 = 0; level < height; level++) {
      const group = this.group(level, slot);
      const lane = (slot >> (3 * level)) & 7;
      const mask = Group.maskOf(lane);
      const a = v128.or(v128.load(group), v128.load(mask));
      const b = v128.or(v128.load(group, 16), v128.load(mask, 16));
      const c = v128.or(v128.load(group, 32), v128.load(mask, 32));
      const d = v128.or(v128.load(group, 48), v128.load(mask, 48));
      const least = f64x2.pmin(Group.least(infinity, a, b, c, d), key);
      const rivalTag = Group.leastTag(group, infinity, a, b, c, d, least);
      Group.put(group + lane * 8, key, tag);
      tag = f64x2.pmin(rivalTag, Group.tied(tag, key, least));
      key = least;
    }
    Group.put(this.group(height, 0), key, tag);
    this.first = i32x4.extract_lane(tag, 0);
    this.auditIfDue();
  }

  /** The first slot from this one on that has an entry, which must exist. The tree is settled. */
  next(slot: u32): u32 {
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

  /** Whether a settled tree has too few stamps left for a full inbox. */
  @inline get needsStamps(): bool {
    return <u32>(this.settled + this.step * Tree.Inbox) > <u32>Stamp.Last;
  }

  /** Frees most stamps of a settled tree, and keeps the order of the rest. Gives the next. */
  renumber(): i32 {
    const taken = packStamps(this, this.opened, this.step);
    this.rebuild(1);
    this.settled = this.restartStamps(taken);
    this.auditIfDue();
    return this.settled;
  }

  /** The assertion build starts close to the end, so that its tests wrap all the time. */
  @inline private restartStamps(taken: u32): i32 {
    const count = ASC_NO_ASSERT ? taken : Stamp.Last - 300 - this.opened;
    return this.step > 0 ? count : Stamp.Last - count;
  }

  /**
   * Goes up a level at a time, with a list of the slots whose nodes still matter there. Most do not
   * get past their leaves. The list is filtered with no branch, which would be a guess.
   */
  private settleInbox(stamp: i32): void {
    const infinity = f64x2.splat(Infinity);
    const step = this.step;
    let count: u32 = 0;
    let last: u32 = -1;
    for (let at = this.settled; at !== stamp; at += step) {
      const slot = load<u32>(
        changetype<usize>(this) + (at & (Tree.Inbox - 1)) * 4,
        TreeField.Inbox,
      );
      const matters = this.matters(0, slot, this.node(0, slot), last);
      store<u32>(count * 4, slot, Address.Scratch);
      last = select<u32>(slot, last, matters);
      count += matters;
    }
    this.settled = stamp;
    for (let level: u32 = 1; count && level <= this.height; level++) {
      const end = count;
      count = 0;
      last = -1;
      for (let index: u32 = 0; index < end; index++) {
        const slot = load<u32>(index * 4, Address.Scratch);
        const node = this.node(level, slot);
        Group.play(this.group(level - 1, slot), node, infinity);
        const matters = this.matters(level, slot, node, last);
        store<u32>(count * 4, slot, Address.Scratch);
        last = select<u32>(slot, last, matters);
        count += matters;
      }
    }
    this.first = Group.slotOf(this.group(this.height, 0));
  }

  /** 1 if a changed node beats its parent or had won it, unless the slot `listed` has the same parent. */
  @inline private matters(level: u32, slot: u32, node: usize, listed: u32): u32 {
    const parent = this.node(level + 1, slot);
    const hadWon = u32((Group.slotOf(parent) ^ slot) >> (3 * level) === 0);
    const isUnlisted = u32((listed ^ slot) >> (3 * level) > 7);
    return (Group.isAhead(node, parent) | hadWon) & isUnlisted;
  }

  /** Plays every node from this level up. */
  private rebuild(firstLevel: u32): void {
    for (let level = firstLevel; level <= this.height; level++) {
      Group.blank(this.group(level, this.opened - 1), 0);
      for (let slot: u32 = 0; slot < this.opened; slot += 1 << (3 * level)) {
        Group.play(this.group(level - 1, slot), this.node(level, slot), f64x2.splat(Infinity));
      }
    }
  }

  @inline private auditIfDue(): void {
    if (auditIsDue(this.opened)) this.audit();
  }

  private audit(): void {
    const root = this.at(this.height, 0);
    assert(
      this.opened <= (<u32>1) << (3 * this.height) && this.opened < max(this.capacity, 1) + 64,
    );
    assert(Group.isVacant(root) || Group.slotOf(root) === this.first);
    for (let slot: u32 = 0; slot < this.opened; slot++) {
      const leaf = this.at(0, slot);
      assert(Group.slotOf(leaf) === slot);
      assert(!Group.isVacant(leaf) || load<f64>(leaf) === Infinity);
    }
    for (let level: u32 = 1; level <= this.height; level++) {
      for (let slot: u32 = 0; slot < this.opened; slot += 1 << (3 * level)) {
        const node = this.at(level, slot);
        let best = this.at(level - 1, slot);
        for (let child = best + 8, end = best + 64; child < end; child += 8) {
          if (Group.isAhead(child, best)) best = child;
        }
        assert(!Group.isAhead(best, node) && !Group.isAhead(node, best));
        assert(Group.isVacant(node) || Group.slotOf(node) === Group.slotOf(best));
      }
    }
  }
}
