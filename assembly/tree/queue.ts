// The whole of each operation on a winner tree: checking the score, following the write rule, and
// finding, claiming or freeing the slot.
//
// An entry is named by an id. That is its slot, or with `TreeOption.U32Items` its item. While such
// items come counting up from 0, each owns the slot of its number. The others go in the slots after
// those, and in the item index.

import { Address, Field, Tag, Take, TreeField, TreeOption } from "../../src/engine/wasm/abi";
import { Outcome, Rule } from "../../src/engine/write-rule";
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

/** With the most entries in the slots after them, they still fit the address space. */
const MOST_OWNED: u32 = 30_000_000;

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
  /** The sign bit if a key is its score negated, or else 0. */
  private flip: u64;
  capacity: u32;
  private options: TreeOption;
  /** The slot that was freed last, or `NONE`. Its leaf names the one before. */
  private free: u32;
  /** Items below this own their slots, which are never on the free list. */
  private owned: u32;
  /** The slot from which `next` goes on. */
  private cursor: u32;

  init(capacity: u32, options: TreeOption, seed: u32): void {
    assert(
      offsetof<Queue>("usedBytes") === Field.Used && <i32>offsetof<Queue>() <= TreeField.Index,
    );
    const isNegated =
      (options & (TreeOption.MaxFirst | TreeOption.I64Scores)) === TreeOption.MaxFirst;
    this.flip = (<u64>isNegated) << 63;
    this.capacity = capacity;
    this.options = options;
    this.index.seed = seed;
    this.startSequence((options & TreeOption.Lifo) !== 0);
    // As if it had been large, so that it gets a new layout.
    this.slots = NONE;
    this.clear();
  }

  clear(): void {
    if (this.slots > CHUNK_SLOTS) {
      this.indexedFrom = NO_INDEX;
      this.resize(BLOCK);
    } else if (this.size && this.indexedFrom !== NO_INDEX) {
      this.index.clear();
    }
    this.size = this.owned = 0;
    this.free = NONE;
    this.empty();
  }

  /** Inserts an entry into a free slot. Gives the slot, or `NONE` where `write` would decline. */
  @inline add(score: f64, tieBreak: u32): u32 {
    if (!this.isValid(score, score) || this.size === this.capacity) return NONE;
    const slot = this.takeFreeSlot();
    this.size++;
    this.put(slot, this.leaf(slot), this.flipped(this.stored(score)), tieBreak);
    return slot;
  }

  /** Leaves the previous entry, if any, as the result. */
  @inline write(id: u32, value: f64, rule: Rule, tieBreak: u32): Outcome {
    let slot = this.slotOf(id);
    let leaf = this.leaf(slot);
    const isPresent = slot !== NONE && !Group.isVacant(leaf);
    let score = value;
    if (isPresent) {
      const previous = this.report(leaf);
      if (rule === Rule.Add) score += previous;
    }
    if (!this.isValid(score, value)) return Outcome.Declined;
    const key = this.flipped(this.stored(score));
    if (isPresent) {
      if (rule >= Rule.IfAbsent && !this.beats(key, tieBreak, leaf, rule)) return Outcome.Kept;
    } else {
      if (rule === Rule.IfPresent) return Outcome.Absent;
      if (this.size === this.capacity) return Outcome.Declined;
      if (slot === NONE) {
        slot = this.claimSlot(id);
        leaf = this.leaf(slot);
      }
      this.size++;
    }
    this.put(slot, leaf, key, tieBreak);
    return isPresent ? Outcome.Replaced : Outcome.Inserted;
  }

  /** Whether the entry is present. If so, it is left as the result. */
  @inline find(id: u32, remove: bool): bool {
    const slot = this.slotOf(id);
    const leaf = this.leaf(slot);
    if (slot === NONE || Group.isVacant(leaf)) return false;
    this.report(leaf);
    if (!remove) return true;
    this.release(slot, leaf);
    if (--this.size) this.afterChange(slot);
    else this.clear();
    return true;
  }

  /** The id of the first entry, which must exist. The entry is left as the result. */
  @inline first(take: Take): u32 {
    const slot = Group.slotOf(this.settle());
    const id = this.idOf(slot);
    // Not the root, whose key may be the other zero.
    const leaf = this.leaf(slot);
    this.report(leaf);
    if (take === Take.Nothing) return id;
    this.pending = slot;
    if (take === Take.ForNow) {
      Group.set(leaf, Infinity, VACANT_TAG);
    } else {
      this.release(slot, leaf);
      if (!--this.size) this.clear();
    }
    return id;
  }

  /** Puts back an entry that was taken for now, as it was left in the result. */
  restore(score: f64, tag: u64): void {
    const slot = <u32>tag;
    Group.set(this.leaf(slot), this.flipped(score), tag);
    this.afterChange(slot);
  }

  /** As `first`, for each entry in turn and in no order. The tree must be settled. */
  next(restart: bool): u32 {
    const slot = this.nextOccupied(restart ? 0 : this.cursor);
    this.cursor = slot + 1;
    this.report(this.leaf(slot));
    return this.idOf(slot);
  }

  @inline private get index(): ItemIndex {
    return changetype<ItemIndex>(this.base + TreeField.Index);
  }

  @inline private get hasItems(): bool {
    return (this.options & TreeOption.U32Items) !== 0;
  }

  /** The slot may be vacant. `NONE` if the id has none yet. */
  @inline private slotOf(id: u32): u32 {
    if (id < this.owned) return id;
    if (!this.hasItems) return id < this.used ? id : NONE;
    return this.used > this.owned ? this.index.find(id) : NONE;
  }

  @inline private idOf(slot: u32): u32 {
    return slot >= this.owned && this.hasItems ? this.index.itemAt(slot) : slot;
  }

  /** `value` is what the caller gave, which differs from the score if it was a delta. */
  @inline private isValid(score: f64, value: f64): bool {
    if (!(this.options & TreeOption.U32Scores)) return score <= Infinity;
    return floor(value) === value && score >= 0 && score <= <f64>u32.MAX_VALUE;
  }

  /** A u32 has no -0. */
  @inline private stored(score: f64): f64 {
    return this.options & TreeOption.U32Scores ? abs(score) : score;
  }

  /** From a score to its key, or back. Multiplying would be slow for the tiny doubles that hold i64s. */
  @inline private flipped(value: f64): f64 {
    return f64x2.extract_lane(v128.xor(f64x2.splat(value), i64x2.splat(this.flip)), 0);
  }

  /** Leaves a node's entry as the result, and gives its score. */
  @inline private report(node: usize): f64 {
    const score = this.flipped(load<f64>(node));
    store<f64>(Address.Result, score);
    store<u64>(Address.ResultTag, Group.tagOf(node));
    return score;
  }

  /** Whether a rule that may keep the leaf's score takes this one instead. */
  @inline private beats(key: f64, odd: u32, leaf: usize, rule: Rule): bool {
    if (rule === Rule.IfAbsent) return false;
    const hasToBeAhead = (rule === Rule.IfHigher) === ((this.options & TreeOption.MaxFirst) !== 0);
    const oldKey = load<f64>(leaf);
    if (key !== oldKey) return key < oldKey === hasToBeAhead;
    const oldOdd = <u32>(Group.tagOf(leaf) >> 32) & Tag.Odd;
    return odd !== oldOdd && odd < oldOdd === hasToBeAhead;
  }

  /** For an id that has no slot yet. */
  @inline private claimSlot(id: u32): u32 {
    if (this.hasItems) {
      const mayOwn =
        this.used === this.owned && id < min(min(this.size + BLOCK, this.capacity), MOST_OWNED);
      if (!mayOwn) return this.claimIndexedSlot(id);
      this.owned = id + 1;
    }
    return this.reach(id);
  }

  @inline private claimIndexedSlot(item: u32): u32 {
    const isNew = this.free === NONE;
    if (isNew && this.indexedFrom === NO_INDEX) this.startIndex();
    const slot = this.takeFreeSlot();
    this.index.link(slot, item);
    if (isNew) this.index.growFor(this.used - this.owned);
    return slot;
  }

  private startIndex(): void {
    this.indexedFrom = this.used >> CHUNK_SHIFT;
    this.extend(max(this.slots, this.used + 1));
    this.index.clear();
  }

  @inline private takeFreeSlot(): u32 {
    const slot = this.free;
    if (slot === NONE) return this.reach(this.used);
    this.free = Group.slotOf(this.leaf(slot));
    return slot;
  }

  @inline private reach(slot: u32): u32 {
    if (slot >= this.slots) this.layOutFor(slot);
    this.use(slot);
    return slot;
  }

  private layOutFor(slot: u32): void {
    const isOwned = slot < this.owned;
    if (isOwned) this.indexedFrom = NO_INDEX;
    this.extend(min(max(2 * this.slots, slot + 1), this.capacity + (isOwned ? 0 : this.owned)));
  }

  @inline private release(slot: u32, leaf: usize): void {
    Group.set(leaf, Infinity, VACANT_TAG | this.free);
    if (slot < this.owned) return;
    if (this.hasItems) this.index.unlink(slot);
    this.free = slot;
  }
}
