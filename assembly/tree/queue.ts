// The whole of each operation on a winner tree: checking the score, following the write rule, and
// finding, claiming or freeing the slot.
//
// An entry is named by an id. That is its slot, or with `TreeOption.U32Items` its item. While such
// items come counting up from 0, each owns the slot of its number. The others go in the slots after
// those, and in the item index.

import { Address, Field, Tag, Take, TreeField, TreeOption } from "../../src/engine/wasm/abi";
import { Outcome, Rank, Rule } from "../../src/engine/write-rule";
import { Group, VACANT_TAG } from "./group";
import { ItemIndex } from "./item-index";
import {
  BLOCK,
  CHUNK_SHIFT,
  CHUNK_SLOTS,
  INDEX_BYTES,
  layOut,
  NO_INDEX,
  roundSlots,
} from "./layout";
import { NONE, WinnerTree } from "./winner-tree";

/** The most items that use their own number as their slot. With a full queue after them, it fits in 4 GiB. */
const MOST_OWNED: u32 = 30_000_000;
const TWO_TO_52: f64 = 4503599627370496;
/** The bits in which the conditional rules differ. */
const HIGHER: u32 = Rule.IfHigher - Rule.IfAbsent;
const LOWER: u32 = Rule.IfLower - Rule.IfAbsent;

/** The most bytes that a queue of this capacity can come to use. */
export function queueBytes(capacity: u32, options: TreeOption): u32 {
  if (!(options & TreeOption.U32Items)) return layOut(0, roundSlots(capacity), NO_INDEX);
  // The owned slots may all be vacant while other items fill the queue.
  const slots = roundSlots(capacity + min(capacity, MOST_OWNED));
  const indexed = min(slots, (capacity + 2 * CHUNK_SLOTS - 1) & -CHUNK_SLOTS);
  return layOut(0, slots, NO_INDEX) + indexed * INDEX_BYTES;
}

@unmanaged
export class Queue extends WinnerTree {
  size: u32;
  capacity: u32;
  /** A key is its score times this. */
  private sign: f64;
  private options: TreeOption;
  /** The slot that was freed last, or `NONE`. Its leaf names the one before. The index has its own. */
  private free: u32;
  /** The ids below this are their own slots. If they are items, those are never on a free list. */
  private direct: u32;
  /** The slot from which `next` goes on. */
  private cursor: u32;

  init(capacity: u32, options: TreeOption, seed: u32): void {
    assert(
      offsetof<Queue>("usedBytes") === Field.Used && <i32>offsetof<Queue>() <= TreeField.Index,
    );
    assert(offsetof<Queue>("size") === TreeField.Size);
    assert(offsetof<Queue>("capacity") === TreeField.Capacity);
    this.sign = options & TreeOption.MaxFirst ? -1 : 1;
    this.capacity = capacity;
    this.options = options;
    this.index.seed = seed;
    this.startSequence((options & TreeOption.Lifo) !== 0, (options & TreeOption.Ranks) !== 0);
    // As if it had been large, so that it gets a new layout.
    this.slots = NONE;
    this.clear();
  }

  clear(): void {
    if (this.slots > CHUNK_SLOTS) {
      this.resize(BLOCK, NO_INDEX);
    } else if (this.size && this.indexedFrom !== NO_INDEX) {
      this.index.clear();
    }
    this.size = this.direct = 0;
    this.free = this.index.free = NONE;
    this.empty();
  }

  /**
   * Inserts an entry into a free slot, which will be below `room`. Gives the slot, or `NONE` if there
   * is no such slot or the score is not valid.
   */
  @inline add(value: f64, room: u32, tieBreak: u32): u32 {
    const score = this.stored(value);
    if (score !== value) return NONE;
    if (this.size >= min(room, this.capacity)) return NONE;
    let slot = this.free;
    if (slot === NONE) {
      slot = this.reach(this.used);
      this.direct = slot + 1;
    } else {
      this.free = Group.slotOf(this.leafBeforeIndex(slot));
    }
    this.size++;
    const leaf = this.leafBeforeIndex(slot);
    this.put(slot, leaf, score * this.sign, tieBreak);
    this.afterAdd(slot, leaf);
    this.countWrite();
    return slot;
  }

  /** Leaves the previous entry, if any, as the result. `how` is a rule plus a tie-break. */
  @inline write(id: u32, value: f64, how: u32): Outcome {
    if (id >= this.direct) return this.writeIndirectly(id, value, how);
    return this.writeLeaf(id, this.leafBeforeIndex(id), value, how);
  }

  /** Whether the entry is present. If so, it is left as the result. */
  @inline find(id: u32, remove: bool): bool {
    const slot = id < this.direct ? id : this.lookUp(this.index.headOf(id), id);
    const leaf = this.leaf(slot);
    if (slot === NONE || Group.isVacant(leaf)) return false;
    this.report(leaf);
    if (remove && this.release(slot, leaf)) this.repairOutOfLine(slot, leaf);
    return true;
  }

  /** The first entry's id. The entry is left as the result, which is NaN if there is none. */
  @inline first(take: Take): u32 {
    if (!this.size) {
      store<f64>(Address.Result, NaN);
      return NONE;
    }
    const slot = this.settle();
    let id = slot;
    let leaf: usize;
    if (slot < this.direct) {
      leaf = this.leafBeforeIndex(slot);
    } else {
      id = this.index.itemAt(slot);
      leaf = this.leaf(slot);
    }
    // Report the leaf and not the root: 0 and -0 compare equal, so the root's key may have the wrong sign.
    this.report(leaf);
    this.prefetchParent(slot, leaf);
    if (take === Take.Nothing) return id;
    this.defer(slot, leaf);
    if (take === Take.Entry) this.release(slot, leaf);
    else Group.set(leaf, Infinity, VACANT_TAG);
    return id;
  }

  /** Puts back an entry that was taken for now, as it was left in the result. */
  restore(score: f64, tag: u64): void {
    const slot = <u32>tag & this.slotMask;
    const leaf = this.leaf(slot);
    Group.set(leaf, score * this.sign, tag);
    this.repairOutOfLine(slot, leaf);
  }

  /** As `first`, for each entry in turn and in no order. The tree must be settled. */
  next(restart: bool): u32 {
    const slot = this.nextOccupied(restart ? 0 : this.cursor);
    this.cursor = slot + 1;
    this.report(this.at(0, slot));
    return slot < this.direct ? slot : this.index.itemAt(slot);
  }

  @inline private get index(): ItemIndex {
    return changetype<ItemIndex>(this.base + TreeField.Index);
  }

  @inline private get hasItems(): bool {
    return (this.options & TreeOption.U32Items) !== 0;
  }

  /** The slot of an id that is not direct, or `NONE`. */
  @inline private lookUp(head: usize, id: u32): u32 {
    return this.used > this.direct ? this.index.find(head, id) : NONE;
  }

  /** Gives the score as it is stored. That differs from it, as NaN does, if it is not valid. */
  @inline private stored(score: f64): f64 {
    if (!(this.options & TreeOption.U32Scores)) return score;
    // The low half of this sum is the score, rounded and modulo 2^32.
    return <f64>(<u32>reinterpret<u64>(score + TWO_TO_52));
  }

  /** Leaves a leaf's entry as the result, and gives its score. */
  @inline private report(leaf: usize): f64 {
    const score = load<f64>(leaf) * this.sign;
    store<f64>(Address.Result, score);
    store<u64>(Address.ResultTag, Group.tagOf(leaf));
    return score;
  }

  @inline private writeLeaf(slot: u32, leaf: usize, value: f64, how: u32): Outcome {
    let score = this.stored(value);
    let outcome = Outcome.Replaced;
    if (Group.isVacant(leaf)) {
      if (score !== value) return Outcome.Declined;
      if ((how & Tag.RuleBits) === Rule.IfPresent) return Outcome.Absent;
      if (this.size === this.capacity) return Outcome.Declined;
      this.size++;
      outcome = Outcome.Inserted;
    } else {
      const previous = this.report(leaf);
      if (how === Rule.Add) {
        score = value + previous;
        // A sum can round a fraction away.
        if (this.options & TreeOption.U32Scores)
          if (floor(value) !== value) return Outcome.Declined;
        if (this.stored(score) !== score) return Outcome.Declined;
      } else if (score !== value) {
        return Outcome.Declined;
      } else if (how & Rule.IfAbsent) {
        if (score === previous) {
          if (!this.winsByOddBit(how, leaf)) return Outcome.Kept;
        } else if (!(how & (score < previous ? LOWER : HIGHER))) return Outcome.Kept;
      } else if (how & Rank.Keep) {
        how = (<u32>(Group.tagOf(leaf) >> 32) & Tag.RankBits) - Tag.RankZero;
      }
    }
    this.put(slot, leaf, score * this.sign, how & ~Tag.RuleBits);
    this.afterChange(slot, leaf);
    this.countWrite();
    return outcome;
  }

  /** Two i64s can have the same key. Only a SharedQueue leaves it to the kernel to compare them. */
  @inline private winsByOddBit(how: u32, leaf: usize): bool {
    if (!ASC_FEATURE_THREADS) return false;
    const rise =
      <f64>(<i32>(how & Tag.Odd) - (<i32>(Group.tagOf(leaf) >> 32) & Tag.Odd)) * this.sign;
    return rise !== 0 && (how & (rise < 0 ? LOWER : HIGHER)) !== 0;
  }

  /** For an id that is in the index, or has no slot yet. */
  private writeIndirectly(id: u32, value: f64, how: u32): Outcome {
    const head = this.index.headOf(id);
    let slot = this.lookUp(head, id);
    if (slot === NONE) {
      // It claims a slot only for a write that is sure to happen.
      if (this.stored(value) !== value) return Outcome.Declined;
      if ((how & Tag.RuleBits) === Rule.IfPresent) return Outcome.Absent;
      if (this.size === this.capacity) return Outcome.Declined;
      slot = this.index.free === NONE ? this.claimNewSlot(id) : this.index.reuse(head, id);
    }
    return this.writeLeaf(slot, this.leaf(slot), value, how);
  }

  private claimNewSlot(id: u32): u32 {
    const isNear = id < min(min(this.size + BLOCK, this.capacity), MOST_OWNED);
    if (!this.hasItems || (this.used === this.direct && isNear)) {
      // Items take 64 slots at a time, which spares most of them this path. A tiny queue takes 8,
      // since it may often become empty, and then has to play them all again.
      const last = id | (this.size < 8 ? 7 : BLOCK - 1);
      this.direct = this.hasItems ? min(last + 1, this.capacity) : id + 1;
      this.reach(this.direct - 1);
      return id;
    }
    if (this.indexedFrom === NO_INDEX) this.startIndex();
    const slot = this.reach(this.used);
    this.index.add(slot, id, this.used - this.direct);
    return slot;
  }

  private startIndex(): void {
    this.extend(max(this.slots, this.used + 1), this.used >> CHUNK_SHIFT);
    this.index.clear();
  }

  @inline private reach(slot: u32): u32 {
    if (slot >= this.opened) this.openFor(slot);
    this.used = slot + 1;
    return slot;
  }

  private openFor(slot: u32): void {
    if (slot >= this.slots) {
      const isIndexed = this.hasItems && slot >= this.direct;
      const most = this.capacity + (isIndexed ? this.direct : 0);
      this.extend(
        min(max(2 * this.slots, slot + 1), most),
        isIndexed ? this.indexedFrom : NO_INDEX,
      );
    }
    while (slot >= this.opened) this.openBlock();
  }

  /** Gives whether any entry is left. An empty tree starts low again. */
  @inline private release(slot: u32, leaf: usize): bool {
    Group.set(leaf, Infinity, VACANT_TAG | this.free);
    if (slot >= this.direct) this.index.release(slot);
    else if (!this.hasItems) this.free = slot;
    if (--this.size) return true;
    this.clear();
    return false;
  }
}
