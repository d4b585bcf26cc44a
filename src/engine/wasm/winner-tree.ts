import { randomSeed } from "../../seed.ts";
import { needStackRoom } from "../../stack-room.ts";
import { newColumns, toWriteOrder } from "../columns.ts";
import { type Columns, type FastTree, Id, type KeyedEngine, type Ordering } from "../engine.ts";
import { hasNumbers, type ScoreType } from "../score-type.ts";
import { Outcome, Rule } from "../write-rule.ts";
import { Address, Take, TreeOption } from "./abi.ts";
import { type Flag, TREE, type TreeKernel } from "./kernel.ts";
import { LARGEST_SHARED, Region, Residence } from "./region.ts";
import { areScratchRegionsOpen } from "./scratch-regions.ts";
import { sharedTree } from "./shared-arena.ts";
import { fromDouble, oddBitOf, toDouble, treeOptions } from "./tree-keys.ts";

/** A tree that reserves more is meant to last. */
const MOST_FOR_SCRATCH = 512;

/** The JS side of assembly/tree/queue.ts. It keeps only the size, and where the tree is. */
export class WinnerTree<Score> extends Region<TreeKernel> implements KeyedEngine<Score>, FastTree {
  private readonly scoreType: ScoreType;
  private readonly options: TreeOption;

  constructor({ scoreType, order, lifo }: Ordering<Score>, capacity: number, findsItems: boolean) {
    // With items it reserves three times the room, most of which it never touches or copies.
    super(TREE, findsItems ? 3 * LARGEST_SHARED : LARGEST_SHARED);
    this.scoreType = scoreType;
    this.options =
      treeOptions(scoreType, order) |
      (lifo ? TreeOption.Lifo : 0) |
      (findsItems ? TreeOption.U32Items : 0);
    this.capacity = capacity;
    if (capacity <= MOST_FOR_SCRATCH && areScratchRegionsOpen()) this.startInScratchRegion();
    this.allocate(sharedTree.treeBytes(capacity, this.options) >>> 0);
    this.init();
  }

  asFastTree(): FastTree | undefined {
    return hasNumbers(this.scoreType) ? this : undefined;
  }

  add(score: number, tieBreak: number = 0): number {
    const slot = this.isShared()
      ? sharedTree.treeAdd(this.base, score, tieBreak)
      : this.kernel.treeAdd(this.base, score, tieBreak);
    if (slot !== Id.None) this.size++;
    return slot;
  }

  write(id: number, value: number, rule: Rule, tieBreak: number = 0): Outcome {
    const outcome = this.isShared()
      ? sharedTree.treeWrite(this.base, id, value, rule, tieBreak)
      : this.kernel.treeWrite(this.base, id, value, rule, tieBreak);
    if (outcome === Outcome.Inserted) this.size++;
    return outcome;
  }

  find(id: number, remove: boolean): boolean {
    const isFound = this.isShared()
      ? sharedTree.treeFind(this.base, id, +remove as Flag)
      : this.kernel.treeFind(this.base, id, +remove as Flag);
    if (remove) this.size -= isFound;
    return isFound === 1;
  }

  first(remove: boolean): number {
    const id = this.isShared()
      ? sharedTree.treeFirst(this.base, +remove)
      : this.kernel.treeFirst(this.base, +remove);
    if (remove) this.size--;
    return id >>> 0;
  }

  foundScore(): number {
    return this.arena.f64[Address.Result / 8];
  }

  grow(capacity: number): void {
    this.wake();
    this.allocate(sharedTree.treeBytes(capacity, this.options) >>> 0);
    this.kernel.treeGrow(this.base, capacity);
    this.capacity = capacity;
  }

  push(id: number, score: Score): number {
    if (id === Id.None)
      return this.add(toDouble(this.options, score), oddBitOf(this.options, score));
    this.rewrite(id, score);
    return id;
  }

  rewrite(id: number, score: Score): void {
    this.write(id, toDouble(this.options, score), Rule.Replace, oddBitOf(this.options, score));
  }

  remove(id: number): void {
    this.find(id, true);
  }

  peek(): number {
    return this.first(false);
  }

  peekScore(): Score {
    this.first(false);
    return this.found();
  }

  pop(): number {
    return this.first(true);
  }

  scoreAt(id: number): Score | undefined {
    return this.find(id, false) ? this.found() : undefined;
  }

  popMany(count: number): Columns<Score> {
    return this.collect(count, () => this.first(true));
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
      this.kernel.treeRestore(
        this.base,
        toDouble(this.options, entries.scores[index]),
        tags[index],
      );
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
    this.size = 0;
  }

  copyFrom(source: this): void {
    this.wake();
    this.copyRegion(source);
  }

  protected init(): void {
    const seed = this.options & TreeOption.U32Items ? randomSeed() : 0;
    this.kernel.treeInit(this.base, this.capacity, this.options, seed);
  }

  private isShared(): boolean {
    return this.residence === Residence.Shared || (this.residence !== Residence.Own && this.wake());
  }

  /** `foundScore`, for scores of any type. */
  private found(): Score {
    return fromDouble(this.options, this.foundScore(), this.arena.i32[Address.ResultTag / 4 + 1]);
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
