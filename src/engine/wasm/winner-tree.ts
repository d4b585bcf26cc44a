// biome-ignore-all lint/suspicious/noSelfCompare: the test for NaN that leaves V8 the most room to inline

import { needStackRoom } from "../../stack-room.ts";
import { newColumns, toWriteOrder, withScores } from "../columns.ts";
import type { Columns, KeyedEngine, Ordering } from "../engine.ts";
import { ScoreType } from "../score-type.ts";
import { Rule } from "../write-rule.ts";
import { InGroup, Stamp, Tree, TreeField } from "./abi.ts";
import { home } from "./home.ts";
import type { Flag, TreeKernel } from "./kernel.ts";
import { TREE } from "./kernels.ts";
import { Region, Residence } from "./region.ts";
import { TreeKeys } from "./tree-keys.ts";

export interface TreeOwner {
  /** In entries. */
  readonly capacity: number;
  /** Takes over a write that the short way cannot do. Gives the previous score, if any. */
  writeDeclined(slot: number, value: unknown, rule: Rule): unknown;
}

/**
 * The JS side of assembly/tree/winner-tree.ts. A write never enters WASM: it stores a key and a
 * stamp in the slot's leaf, and the slot in the inbox.
 *
 * The methods named for numbers are the short way for such scores. They never see a bigint, so V8
 * need not box what they take and give.
 */
export class WinnerTree<Score> extends Region<TreeKernel> implements KeyedEngine<Score> {
  private readonly ordering: Ordering<Score>;
  private readonly keys: TreeKeys<Score>;
  /** Of the next write. */
  private stamp = 0;
  /** From one stamp to the next: 1, or -1 if the newest of equal scores is first. */
  private readonly step: number;
  /** The stamp at which writes have to stop for `reopen`. */
  private closingStamp = 0;
  /** The slots below this have leaves. */
  opened = 0;
  // Copies of what others have, some loads nearer.
  private readonly sign: number;
  readonly zero: number;
  private readonly scoreType: ScoreType;
  private ints: Int32Array = home.i32;
  private doubles: Float64Array = home.f64;
  private treeFirst: TreeKernel["treeFirst"];
  /** Indices: of the first leaf among `doubles`, and of the others among `ints`. */
  private header = 0;
  private leaves = 0;
  private inbox = 0;

  constructor(ordering: Ordering<Score>, capacity: number) {
    super(TREE);
    this.ordering = ordering;
    this.capacity = capacity;
    this.keys = new TreeKeys(ordering);
    this.step = ordering.lifo ? -1 : 1;
    this.sign = this.keys.sign;
    this.zero = this.keys.zero;
    this.scoreType = ordering.scoreType;
    this.treeFirst = this.kernel.treeFirst;
    this.allocate(this.kernel.treeBytes(capacity) >>> 0);
    this.init();
  }

  isOpen(): boolean {
    return this.stamp !== this.closingStamp;
  }

  /** Sends the next write the general way, which opens it again. */
  closeShortWay(): void {
    this.closingStamp = this.stamp;
  }

  /** For a slot that `peek` has just given. */
  numberAt(slot: number): number {
    return this.doubles[this.leafOf(slot)] * this.sign;
  }

  /**
   * Follows the rule, and gives the previous score or NaN. It is `leafOf` and `writeLeaf` over again in
   * one piece, since V8 inlines only so many bytes, and each call costs some thirty.
   */
  writeNumber(slot: number, value: unknown, rule: Rule, owner: TreeOwner): number {
    const stamp = this.stamp;
    if (stamp !== this.closingStamp && slot < this.opened && typeof value === "number") {
      const ints = this.ints;
      const jumps = Math.imul(slot >> Tree.ChunkShift, Tree.BytesAboveLeaves / 8);
      const leaf = (this.leaves + slot + (slot & ~7) + jumps) | 0;
      const stampAt = ((leaf << 1) + InGroup.StampInInts) | 0;
      let previous = this.doubles[leaf] * this.sign;
      let score = value;
      if (ints[stampAt] === Stamp.Vacant) previous = NaN;
      else if (rule === Rule.Add) score += previous;
      if (
        (this.scoreType === ScoreType.U32
          ? score >>> 0 === score && Number.isInteger(value)
          : score === score) &&
        (previous === previous || this.size < owner.capacity)
      ) {
        if (previous !== previous) this.size = (this.size + 1) | 0;
        else if (rule < Rule.Replace && !((score - previous) * rule > 0)) return previous;
        this.doubles[leaf] = (score + this.zero) * this.sign;
        ints[stampAt] = stamp;
        ints[(this.inbox + (stamp & (Tree.Inbox - 1))) | 0] = slot;
        this.stamp = (stamp + this.step) | 0;
        return previous;
      }
    }
    return +(owner.writeDeclined(slot, value, rule) as number);
  }

  /** Whether `insertNumber` may put this value in this slot. */
  takes(slot: number, value: unknown): boolean {
    return (
      this.stamp !== this.closingStamp &&
      slot < this.opened &&
      typeof value === "number" &&
      (this.scoreType === ScoreType.U32 ? value >>> 0 === value : value === value)
    );
  }

  /** For a vacant slot. It is quicker than `writeNumber`, which reads the leaf first. */
  insertNumber(slot: number, score: number): void {
    this.writeLeaf(slot, (score + this.zero) * this.sign, this.stamp);
    this.size = (this.size + 1) | 0;
  }

  grow(capacity: number): void {
    this.wake();
    this.allocate(this.kernel.treeBytes(capacity) >>> 0);
    this.kernel.treeGrow(this.base, capacity);
    this.capacity = capacity;
  }

  push(slot: number, score: Score): void {
    if (slot >= this.opened) this.open(slot);
    this.rewrite(slot, score);
    this.size++;
  }

  rewrite(slot: number, score: Score): void {
    if (!this.isOpen()) this.reopen();
    this.writeLeaf(slot, this.keys.keyOf(score), this.stamp | this.keys.oddOf(score));
  }

  remove(slot: number): void {
    if (!this.isOpen()) this.reopen();
    this.writeLeaf(slot, Infinity, Stamp.Vacant);
    if (--this.size === 0) this.clear();
  }

  peek(): number {
    const { ints, header } = this;
    const isSettled =
      this.residence <= Residence.Home && ints[header + TreeField.Settled / 4] === this.stamp;
    return isSettled ? ints[header + TreeField.First / 4] : this.first(0);
  }

  peekScore(): Score {
    return this.scoreAt(this.peek());
  }

  /** A tree that becomes empty starts low again. */
  pop(): number {
    const slot = this.first(1);
    if (--this.size === 0) this.clear();
    return slot;
  }

  has(slot: number): boolean {
    this.wake();
    return (
      slot < this.opened && this.ints[2 * this.leafOf(slot) + InGroup.StampInInts] !== Stamp.Vacant
    );
  }

  scoreAt(slot: number): Score {
    this.wake();
    const leaf = this.leafOf(slot);
    return this.keys.scoreFrom(this.doubles[leaf], this.ints[2 * leaf + InGroup.StampInInts]);
  }

  /** Pops them, and puts them back with the stamps that they had. */
  leading(count: number): Columns<Score> {
    needStackRoom();
    const { ids, scores } = newColumns<Score>(this.ordering.scoreType, count);
    const stamps = new Int32Array(count);
    for (let index = 0; index < count; index++) {
      ids[index] = this.peek();
      scores[index] = this.scoreAt(ids[index]);
      stamps[index] = this.ints[2 * this.leafOf(ids[index]) + InGroup.StampInInts];
      this.first(1);
    }
    for (let start = 0; start < count; start += Tree.Inbox) {
      const end = Math.min(start + Tree.Inbox, count);
      // These are no new writes, so they borrow places in the inbox from before the next stamp.
      this.stamp -= (end - start) * this.step;
      this.ints[this.header + TreeField.Settled / 4] = this.stamp;
      for (let index = start; index < end; index++) {
        const slot = ids[index];
        this.writeLeaf(slot, this.keys.keyOf(scores[index]), stamps[index]);
      }
      this.first(0);
    }
    return { ids, scores };
  }

  unordered(): Columns<Score> {
    const slots = new Uint32Array(this.size);
    this.first(0);
    for (let index = 0, slot = 0; index < slots.length; index++, slot++) {
      if (!this.has(slot)) slot = this.kernel.treeNext(this.base, slot);
      slots[index] = slot;
    }
    return withScores(this, this.ordering.scoreType, slots);
  }

  inWriteOrder(): Columns<Score> {
    return toWriteOrder(this.leading(this.size), this.ordering.lifo);
  }

  clear(): void {
    if (this.size === 0 && this.opened === Tree.Block) return;
    this.wake();
    this.kernel.treeClear(this.base, this.stamp);
    this.opened = Tree.Block;
    this.size = 0;
  }

  copyFrom(source: this): void {
    source.first(0);
    this.wake();
    this.copyRegion(source);
    this.opened = this.kernel.treeOpen(this.base, 0);
    this.stamp = this.ints[this.header + TreeField.Settled / 4];
    this.closeShortWay();
  }

  locate(): void {
    this.ints = this.arena.i32;
    this.doubles = this.arena.f64;
    this.treeFirst = this.kernel.treeFirst;
    this.header = this.base >>> 2;
    this.inbox = this.header + TreeField.Inbox / 4;
    this.leaves = (this.base + TreeField.Leaves) >>> 3;
    this.closeShortWay();
  }

  protected init(): void {
    this.stamp = this.kernel.treeInit(this.base, this.capacity, this.step);
    this.opened = Tree.Block;
    this.closeShortWay();
  }

  private leafOf(slot: number): number {
    const jumps = Math.imul(slot >> Tree.ChunkShift, Tree.BytesAboveLeaves / 8);
    return (((this.leaves + slot) | 0) + (((slot & ~7) + jumps) | 0)) | 0;
  }

  private writeLeaf(slot: number, key: number, stamp: number): void {
    const leaf = this.leafOf(slot);
    this.doubles[leaf] = key;
    this.ints[((leaf << 1) + InGroup.StampInInts) | 0] = stamp;
    this.ints[(this.inbox + (this.stamp & (Tree.Inbox - 1))) | 0] = slot;
    this.stamp = (this.stamp + this.step) | 0;
  }

  private open(slot: number): void {
    this.wake();
    this.opened = this.kernel.treeOpen(this.base, slot);
  }

  private reopen(): void {
    this.wake();
    this.stamp = this.kernel.treeRenew(this.base, this.stamp);
    this.closingStamp = this.stamp + this.step * Tree.Inbox;
  }

  /** Settles the tree. V8 calls WASM directly only from a site that has seen one function. */
  private first(remove: Flag): number {
    if (this.residence > Residence.Home) this.wake();
    const { treeFirst, base, stamp } = this;
    return this.residence === Residence.Home
      ? treeFirst(base, stamp, remove)
      : this.kernel.treeFirst(base, stamp, remove);
  }
}
