import { randomSeed } from "../../runtime/seed.ts";
import { needStackRoom } from "../../runtime/stack-room.ts";
import { newColumns, toWriteOrder } from "../columns.ts";
import {
  Capacity,
  type Columns,
  type FastTree,
  type Flag,
  Id,
  type KeyedEngine,
  type Ordering,
} from "../engine.ts";
import { hasNumbers, type ScoreType } from "../score-type.ts";
import { Outcome, Rank, Rule } from "../write-rule.ts";
import { Address, Tag, Take, TreeField, TreeOption } from "./abi.ts";
import { TREE, type TreeKernel } from "./kernel.ts";
import { LARGEST_SHARED, Region, Residence } from "./region.ts";
import { areScratchRegionsOpen } from "./scratch-regions.ts";
import { sharedAdd, sharedFind, sharedFirst, sharedWrite } from "./shared-arena.ts";
import { fromDouble, oddBitOf, toDouble, treeOptions } from "./tree-keys.ts";

/** The JS side of assembly/tree/queue.ts. It knows little more than where the tree is. */
export class WinnerTree<Score> extends Region<TreeKernel> implements KeyedEngine<Score>, FastTree {
  private readonly scoreType: ScoreType;
  private readonly options: TreeOption;
  private evictedSize = 0;
  /** The kernel's count, at the last `takeWritten`. */
  private writesLeft = 0;

  constructor(
    { scoreType, order, lifo, ranks }: Ordering<Score>,
    capacity: number,
    findsItems: boolean,
  ) {
    // A tree that finds items reserves three times the bytes, mostly untouched, so its limit is tripled.
    super(TREE, findsItems ? 3 * LARGEST_SHARED : LARGEST_SHARED);
    this.scoreType = scoreType;
    this.options =
      treeOptions(scoreType, order) |
      (lifo ? TreeOption.Lifo : 0) |
      (ranks ? TreeOption.Ranks : 0) |
      (findsItems ? TreeOption.U32Items : 0);
    this.capacity = capacity;
    if (capacity <= Capacity.MostShortLived && areScratchRegionsOpen()) this.startInScratchRegion();
    this.allocate(this.kernel.treeBytes(capacity, this.options) >>> 0);
    this.init();
  }

  asFastTree(): FastTree | undefined {
    return hasNumbers(this.scoreType) ? this : undefined;
  }

  get size(): number {
    return this.residence === Residence.Evicted
      ? this.evictedSize
      : this.arena.i32[(this.base + TreeField.Size) >>> 2];
  }

  // The next four methods give the shared arena's kernel call sites of its own, so V8 calls it directly.
  // Other cases go in the `...Elsewhere` methods, because V8 limits how much it inlines into one caller.

  add(score: unknown, room: number, tieBreak: number): number {
    if (typeof score !== "number") return Id.None;
    return this.residence === Residence.Shared
      ? sharedAdd(this.base, score, room, tieBreak)
      : this.addElsewhere(score, room, tieBreak);
  }

  write(id: unknown, value: unknown, how: number): Outcome {
    // Not `isU32`, since V8 checks at every call that a top-level function has not been replaced.
    return typeof value === "number" && typeof id === "number" && id >>> 0 === id
      ? this.writeChecked(id, value, how)
      : Outcome.Declined;
  }

  find(id: number, remove: Flag): Flag {
    return this.residence === Residence.Shared
      ? sharedFind(this.base, id, remove)
      : this.findElsewhere(id, remove);
  }

  first(remove: Flag): number | undefined {
    const id =
      this.residence === Residence.Shared
        ? sharedFirst(this.base, remove)
        : this.firstElsewhere(remove);
    return id >= 0 ? id : this.unsigned(id);
  }

  takeWritten(): number {
    this.wake();
    const before = this.writesLeft;
    this.writesLeft = this.arena.i32[(this.base + TreeField.WritesLeft) >>> 2];
    return before - this.writesLeft;
  }

  foundScore(): number {
    return this.arena.f64[Address.Result / 8];
  }

  grow(capacity: number): void {
    this.wake();
    this.allocate(this.kernel.treeBytes(capacity, this.options) >>> 0);
    this.capacity = this.arena.i32[(this.base + TreeField.Capacity) >>> 2] = capacity;
  }

  push(id: number, score: Score, rank: number = 0): number {
    if (id === Id.None) return this.add(toDouble(score), this.capacity, this.tieBreak(score, rank));
    this.rewrite(id, score, rank);
    return id;
  }

  rewrite(id: number, score: Score, rank: number = 0): void {
    this.write(id, toDouble(score), Rule.Replace | this.tieBreak(score, rank));
  }

  rankAt(id: number): number {
    this.find(id, 0);
    return (this.foundTag() - Tag.RankZero) >> Rank.Shift;
  }

  remove(id: number): void {
    this.find(id, 1);
  }

  peek(): number {
    return this.first(0) as number;
  }

  peekScore(): Score {
    this.first(0);
    return this.found();
  }

  pop(): number {
    return this.first(1) as number;
  }

  scoreAt(id: number): Score | undefined {
    return this.find(id, 0) ? this.found() : undefined;
  }

  popMany(count: number): Columns<Score> {
    return this.collect(count, () => this.first(1) as number);
  }

  /** Takes them out, and puts them back with the tags that they had. */
  leading(count: number): Columns<Score> {
    needStackRoom();
    const tags = new Float64Array(count);
    const entries = this.collect(count, (index) => {
      const id = this.kernel.treeFirst(this.base, Take.ForNow);
      tags[index] = this.arena.f64[Address.ResultTag / 8];
      return id;
    });
    for (let index = 0; index < count; index++) {
      this.kernel.treeRestore(this.base, toDouble(entries.scores[index]), tags[index]);
    }
    return entries;
  }

  unordered(): Columns<Score> {
    return this.collect(this.size, (index) => this.kernel.treeNext(this.base, index ? 0 : 1));
  }

  inWriteOrder(): Columns<Score> {
    return toWriteOrder(this.leading(this.size), (this.options & TreeOption.Lifo) !== 0);
  }

  clear(): void {
    if (this.size === 0) return;
    this.wake();
    this.kernel.treeClear(this.base);
  }

  copyFrom(source: this): void {
    this.wake();
    this.copyRegion(source);
  }

  override evict(): void {
    this.evictedSize = this.size;
    super.evict();
  }

  protected init(): void {
    const seed = this.options & TreeOption.U32Items ? randomSeed() : 0;
    this.kernel.treeInit(this.base, this.capacity, this.options, seed);
    this.takeWritten();
  }

  /** Split from `write`, because Firefox inlines only very short functions. */
  private writeChecked(id: number, value: number, how: number): Outcome {
    return this.residence === Residence.Shared
      ? sharedWrite(this.base, id, value, how)
      : this.writeElsewhere(id, value, how);
  }

  private addElsewhere(score: number, room: number, tieBreak: number): number {
    return this.residence !== Residence.Own && this.wake()
      ? sharedAdd(this.base, score, room, tieBreak)
      : this.kernel.treeAdd(this.base, score, room, tieBreak);
  }

  private writeElsewhere(id: number, value: number, how: number): Outcome {
    return this.residence !== Residence.Own && this.wake()
      ? sharedWrite(this.base, id, value, how)
      : this.kernel.treeWrite(this.base, id, value, how);
  }

  private findElsewhere(id: number, remove: Flag): Flag {
    return this.residence !== Residence.Own && this.wake()
      ? sharedFind(this.base, id, remove)
      : this.kernel.treeFind(this.base, id, remove);
  }

  private firstElsewhere(remove: Flag): number {
    return this.residence !== Residence.Own && this.wake()
      ? sharedFirst(this.base, remove)
      : this.kernel.treeFirst(this.base, remove);
  }

  /** WASM returns ids as signed, so -1 is either item 2^32 - 1 or an empty tree. A NaN score means empty. */
  private unsigned(id: number): number | undefined {
    return Number.isNaN(this.foundScore()) ? undefined : id >>> 0;
  }

  /** `foundScore`, for scores of any type. */
  private found(): Score {
    return fromDouble(this.options, this.foundScore(), this.foundTag());
  }

  /** The high 32 bits of the tag of the entry that the kernel last found. */
  private foundTag(): number {
    return this.arena.i32[Address.ResultTag / 4 + 1];
  }

  private tieBreak(score: Score, rank: number): number {
    return oddBitOf(this.options, score) | (rank << Rank.Shift);
  }

  /** Lists the entries that so many calls of `findNext` find. */
  private collect(count: number, findNext: (index: number) => number): Columns<Score> {
    const entries = newColumns<Score>(this.scoreType, count);
    this.wake();
    for (let index = 0; index < count; index++) {
      entries.ids[index] = findNext(index);
      entries.scores[index] = this.found();
    }
    return entries;
  }
}
