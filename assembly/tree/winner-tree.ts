// A tournament, or winner tree (Knuth, The Art of Computer Programming, vol. 3, 5.2.3). An entry
// stays in its slot's leaf for life. Its tag is the stamp of its last write above its slot.
//
// The caller writes leaves itself, and notes their slots in the inbox. Before the next read it has
// them settled, all together.
//
// Invariant, once settled: each node is the least of its eight children, by key and then by tag.

import { Field, InGroup, Stamp, Tree, TreeField } from "../../src/engine/wasm/abi";
import { auditIsDue } from "../audit";
import { Group } from "./group";
import { CHUNK_BYTES, CHUNK_LEVELS, CHUNK_SLOTS, Layout, layOut, ROW } from "./layout";
import { packStamps } from "./stamps";

/** A larger tree takes too long to play afresh in one call. */
const MOST_PLAYED_AFRESH: u32 = 1 << 17;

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
  /** Writes that have filled the inbox again and again, with no read between them. */
  private unread: u32;

  /** Gives the first stamp. */
  init(capacity: u32, step: i32): i32 {
    assert(offsetof<WinnerTree>("used") === Field.Used);
    assert(offsetof<WinnerTree>("first") === TreeField.First);
    assert(offsetof<WinnerTree>("settled") === TreeField.Settled);
    this.step = step;
    this.capacity = this.opened = this.height = this.unread = 0;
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
    for (let start = this.opened; start <= slot; start += Tree.Block) {
      if (start === 1 << (3 * this.height)) {
        const root = this.at(this.height++, 0);
        Group.blank(this.at(this.height, 0), 1, 0);
        Group.copy(root, this.at(this.height, 0));
      }
      Group.blank(this.leaf(start), Tree.Block / 8, start);
      for (
        let level: u32 = 1;
        level <= this.height && !(start & ((8 << (3 * level)) - 1));
        level++
      ) {
        Group.blank(this.at(level, start), 1, start);
      }
      this.opened = start + Tree.Block;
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
    const top = this.row(this.height);
    const chunk = slot >> Tree.ChunkShift;
    let key = infinity;
    let tag = i64x2.splat(Group.vacantTag(slot));
    let row = this.row(0);
    // The seven siblings are read around the node, and the winner from below stays in a register.
    // So no level waits for the store of the one below, and their cache misses overlap.
    do {
      const node = this.node(row, chunk, slot);
      const mate = node ^ 8;
      const pair = node & ~15;
      const a = v128.load(pair ^ 16);
      const b = v128.load(pair ^ 32);
      const c = v128.load(pair ^ 48);
      Group.put(node, key, tag);
      const d = v128.load64_lane(mate, key, 1);
      key = Group.least(a, b, c, d);
      tag = Group.least(
        f64x2.pmin(infinity, Group.tiedAt(pair ^ 16, a, key)),
        Group.tiedAt(pair ^ 32, b, key),
        Group.tiedAt(pair ^ 48, c, key),
        Group.tied(v128.load64_lane(mate, tag, 1, InGroup.Tags), d, key),
      );
      slot >>= 3;
      row += ROW;
    } while (row !== top);
    Group.put(this.start(top, 0), key, tag);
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

  /**
   * Makes way for a full inbox of writes, after at most that many. Gives the stamp of the first.
   *
   * Once the writes between two reads come to a good part of the tree, it is cheaper to let the
   * inbox overflow, and to play the whole tree at the next read.
   */
  renew(stamp: i32): i32 {
    const hasStamps = <u32>(stamp + this.step * Tree.Inbox) <= <u32>Stamp.Last;
    this.unread = abs<i32>(stamp - this.settled) < Tree.Inbox ? 0 : this.unread + Tree.Inbox;
    const isFlooded = this.unread >= this.opened / 8 && this.opened <= MOST_PLAYED_AFRESH;
    if (hasStamps && isFlooded) return stamp;
    this.settle(stamp);
    if (hasStamps) return stamp;
    this.settled = this.restartStamps(packStamps(this, this.opened, this.step));
    this.rebuild(1);
    this.auditIfDue();
    return this.settled;
  }

  /** The assertion build starts close to the end, so that its tests wrap all the time. */
  @inline private restartStamps(taken: u32): i32 {
    const count = ASC_NO_ASSERT ? taken : Stamp.Last - 300 - this.opened;
    return this.step > 0 ? count : Stamp.Last - count;
  }

  @inline private noted(stamp: i32): u32 {
    return load<u32>(changetype<usize>(this) + (stamp & (Tree.Inbox - 1)) * 4, TreeField.Inbox);
  }

  private settleInbox(stamp: i32): void {
    const step = this.step;
    let at = this.settled;
    if (abs<i32>(stamp - at) < 8 || !this.playTogether(at, stamp)) {
      do {
        this.repair(this.noted(at));
        at += step;
      } while (at !== stamp);
    }
    this.first = Group.slotOf(this.start(this.row(this.height), 0));
    // Last, so that a read which a full stack cuts short is done again.
    this.settled = stamp;
  }

  /** Plays all that is above the slots of these writes, if they are close together. */
  private playTogether(start: i32, end: i32): bool {
    const count = abs<i32>(end - start);
    let low: u32 = 0;
    let high = this.opened - 1;
    if (count <= Tree.Inbox && high >= <u32>count * 4) {
      low = high;
      high = 0;
      for (let at = start; at !== end; at += this.step) {
        low = min<u32>(low, this.noted(at));
        high = max<u32>(high, this.noted(at));
        if (high - low >= <u32>count * 4) return false;
      }
    }
    this.playAbove(1, low, high);
    return true;
  }

  /** After a write. It stops at the first node that the slot neither wins nor had won, most often at once. */
  @inline private repair(slot: u32): void {
    const top = this.row(this.height);
    let node = this.leaf(slot);
    let row = this.row(0);
    let index = slot;
    do {
      row += ROW;
      index >>= 3;
      const parent = this.node(row, slot >> Tree.ChunkShift, index);
      if (Group.isAhead(node, parent)) Group.copy(node, parent);
      else if (Group.slotOf(parent) !== slot) break;
      else Group.play(Group.containing(node), parent, f64x2.splat(Infinity));
      node = parent;
    } while (row !== top);
  }

  /** Plays the ancestors of the slots from `low` to `high`, from this level up. */
  private playAbove(firstLevel: u32, low: u32, high: u32): void {
    const infinity = f64x2.splat(Infinity);
    for (let level = firstLevel; level <= this.height; level++) {
      const shift = 3 * level;
      // A group's worth at a time, since those are side by side on both levels.
      for (let index = low >> shift, last = high >> shift; index <= last; index = (index | 7) + 1) {
        let parent = this.at(level, index << shift);
        let group = this.at(level - 1, index << shift);
        const end = parent + (min<u32>(last, index | 7) - index) * 8;
        for (; parent <= end; parent += 8) {
          Group.play(group, parent, infinity);
          group += level === CHUNK_LEVELS ? CHUNK_BYTES : InGroup.End;
        }
      }
    }
  }

  /** For levels whose nodes have moved, or were borrowed. */
  private rebuild(firstLevel: u32): void {
    for (let level = firstLevel; level <= this.height; level++) {
      Group.blank(Group.containing(this.at(level, this.opened - 1)), 1, 0);
    }
    this.playAbove(firstLevel, 0, this.opened - 1);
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
