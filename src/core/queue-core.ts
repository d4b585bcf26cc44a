import { checkCount, queueFull } from "../api/errors.ts";
import { toWriteOrder } from "../engine/columns.ts";
import { wantScratchRegions } from "../engine/create.ts";
import {
  type Columns,
  type Engine,
  type EngineHost,
  type FastBuckets,
  type FastTree,
  Id,
  type KeyedEngine,
  type MakeEngine,
  type Tier,
} from "../engine/engine.ts";
import { type Column, hasNumbers, newColumn, ScoreType } from "../engine/score-type.ts";
import type { ItemTable } from "../items/item-table.ts";
import type { SavedHandles, Snapshot } from "../snapshot/snapshot.ts";
import { checkCapacity, grownCapacity } from "./capacity.ts";
import { checkItems, checkLists, checkScore } from "./checks.ts";
import { Core, disposedPart } from "./core.ts";
import { ENTRIES_LOGGED } from "./log-line.ts";
import { DEFAULT_CAPACITY, type Settings } from "./settings.ts";
import { InTree, Stage } from "./tiers.ts";
import type { Entry, NewScore } from "./types.ts";

/** Entries as two lists of one length. */
export interface ItemColumns<Item, Score> {
  readonly items: Column<Item>;
  readonly scores: Column<Score>;
}

/** What sets one public class's core apart. */
export interface Parts<Score, Made, Table> {
  readonly inTree: InTree;
  readonly engine: MakeEngine<Score, Made>;
  /** With `mayOwnSlots`, u32 items may serve as the slots of a tree in JS. */
  table(areU32: boolean, tier: Tier, mayOwnSlots: boolean): Table;
}

export function treeParts<Score, Made, Table>(
  engine: MakeEngine<Score, Made>,
  Table: new (areU32: boolean) => Table,
): Parts<Score, Made, Table> {
  return { inTree: InTree.All, engine, table: (areU32) => new Table(areU32) };
}

/**
 * An engine of ids and a table of their items, kept in step. This is the general path, which serves
 * every engine. The subclasses try a fast path first, from call sites of their own, since V8 inlines a
 * call only where it has seen few classes.
 */
export abstract class QueueCore<
  Item,
  Score,
  Made extends Engine<Score> = Engine<Score>,
  Table extends ItemTable<Item> = ItemTable<Item>,
> extends Core<Item, Score> {
  /** The least `capacity` that a queue with a `maxSize` reports. No memory is reserved for it. */
  promised: number;
  engine: Made;
  table: Table;
  /** The engine, if it has this fast path. */
  protected tree: FastTree | undefined;
  /** The same as `tree`, but set only if the items are their own ids, so that a call can skip the table. */
  protected itemTree: FastTree | undefined;
  protected buckets: FastBuckets | undefined;
  protected readonly parts: Parts<Score, Made, Table>;

  constructor(
    settings: Settings<Item, Score>,
    parts: Parts<Score, Made, Table>,
    original?: QueueCore<Item, Score, Made, Table>,
  ) {
    super(settings, parts.inTree, original);
    const capacity = checkCapacity("capacity", original ? 0 : settings.capacity, this.mostEntries);
    this.parts = parts;
    this.promised = (original ?? settings).promised;
    this.table = this.createTable(original?.table.areOwnIds ?? hasNumbers(this.scoreType));
    this.engine = parts.engine(this, capacity, this.table.areOwnIds);
    this.tree = this.engine.asFastTree?.();
    this.itemTree = this.table.areOwnIds ? this.tree : undefined;
    this.buckets = this.engine.asFastBuckets?.();
    if (original === undefined) return;
    this.engine.copyFrom(original.engine);
    this.table.copyFrom(original.table);
  }

  get size(): number {
    const { tree, buckets } = this;
    return tree !== undefined ? tree.size : buckets !== undefined ? buckets.size : this.engine.size;
  }

  /** The engine, which must be a tree. */
  get keyed(): KeyedEngine<Score> {
    return this.engine as Engine<Score> as KeyedEngine<Score>;
  }

  clone(): this {
    this.checkUsable();
    return Reflect.construct(this.constructor, [this.settings, this.parts, this]);
  }

  peek(): Item | undefined {
    return this.peekAt(this.engine);
  }

  peekAt(end: Engine<Score>): Item | undefined {
    return end.size === 0 ? undefined : this.table.get(end.peek());
  }

  peekScore(): Score | undefined {
    const { tree } = this;
    if (tree === undefined) return this.engine.size === 0 ? undefined : this.engine.peekScore();
    return tree.first(0) === undefined ? undefined : (tree.foundScore() as Score);
  }

  peekEntry(): Entry<Item, Score> | undefined {
    const item = this.peek();
    if (item === undefined) return undefined;
    return [item, (this.tree === undefined ? this.peekScore() : this.tree.foundScore()) as Score];
  }

  popAt(end: Engine<Score>): Item | undefined {
    this.beforeChange();
    return end.size === 0 ? undefined : this.table.release(end.pop());
  }

  /** Whether a push of this checked item would throw `QueueFullError`. */
  isFullFor(_item: Item): boolean {
    return this.size === this.settings.maxSize;
  }

  /** Gives the checked entry back if it would pop first. Otherwise `undefined`: the caller does `replaceTop`. */
  pushPop(item: Item, score: Score): Entry<Item, Score> | undefined {
    const first = this.peekScore();
    const isFirst =
      first === undefined ||
      (this.newcomerWinsTie() ? !this.isAhead(first, score) : this.isAhead(score, first));
    // As if it had been stored: a u32 has no -0.
    return isFirst
      ? [checkScore(this.itemType, item), checkScore(this.scoreType, score)]
      : undefined;
  }

  /** Takes a checked entry. The queue is not empty. */
  replaceTop(item: Item, score: Score): void {
    if (this.isBusy(this.size)) this.moveIfDue(this.size);
    this.swapFirst(item, score);
  }

  checkBatch(items: ArrayLike<Item>, scores?: ArrayLike<Score>): ItemColumns<Item, Score> {
    this.beforeChange();
    checkLists(items, scores);
    const checked = checkItems(this.itemType, items);
    return { items: checked, scores: this.scoresFor(checked, scores) };
  }

  /** Takes checked entries. */
  pushBatch(entries: ItemColumns<Item, Score>): void {
    this.makeRoom(this.size + entries.items.length);
    this.atomically(() => this.fill(this.engine, this.table, entries));
    this.afterWrites(entries.items.length);
  }

  clear(): void {
    this.beforeChange();
    this.engine.clear();
    this.table.clear();
  }

  reserve(additional: number): void {
    this.beforeChange();
    const wanted = this.size + checkCount("additional", additional);
    const needed = Math.min(wanted, this.settings.maxSize ?? wanted);
    this.makeRoom(checkCapacity("size plus additional", needed, this.mostEntries));
  }

  shrinkToFit(minCapacity: number): void {
    this.beforeChange();
    const wanted = Math.max(this.size, checkCount("minCapacity", minCapacity));
    this.guarded(this.rebuild, Math.min(wanted, this.engine.capacity));
    this.promised = Math.min(wanted, this.promised);
  }

  /** The first `count` entries, in pop order. */
  leading(count: number): ItemColumns<Item, Score> {
    return this.withItems(this.leadingIn(this.engine, count));
  }

  unordered(): ItemColumns<Item, Score> {
    return this.withItems(this.engine.unordered());
  }

  /** Turns ids into items; u32 items overwrite `ids`. With `areLeaving`, the table also releases the items. */
  withItems(
    { ids, scores }: Columns<Score>,
    areLeaving: boolean = false,
  ): ItemColumns<Item, Score> {
    const { table, itemType } = this;
    const items =
      itemType === ScoreType.U32 ? (ids as never) : newColumn<Item>(itemType, ids.length);
    for (let index = 0; !table.areOwnIds && index < ids.length; index++) {
      items[index] = areLeaving ? table.release(ids[index]) : table.get(ids[index]);
    }
    return { items, scores };
  }

  snapshot(): Snapshot {
    return { options: this.settings, ...this.leading(this.size) };
  }

  /** Fills an empty core with the checked entries of a snapshot, which are in pop order. */
  restore({ items, scores }: ItemColumns<Item, Score>, _saved: SavedHandles | undefined): void {
    const { lifo } = this.settings;
    // Copies, since these may be views of the caller's bytes.
    const lists = lifo ? { items: items.slice(), scores: scores.slice() } : { items, scores };
    this.pushBatch(toWriteOrder(lists, lifo));
  }

  preview(): [shown: unknown, hidden: number] {
    const shown = this.listFirst(Math.min(this.size, ENTRIES_LOGGED));
    return [shown, this.size - shown.length];
  }

  /** Whether a new entry of rank 0 would pop before the first entry, if their scores were equal. */
  protected newcomerWinsTie(): boolean {
    return this.settings.lifo;
  }

  protected listFirst(count: number): Entry<Item, Score>[] {
    // `leading` copies a whole bucket heap, which is too slow for one entry.
    if (count === 1) return [this.peekEntry() as Entry<Item, Score>];
    const { items, scores } = this.leading(count);
    return Array.from(items, (item, index) => [item, scores[index]]);
  }

  /** Adds a checked entry that is new. Gives its id. */
  protected insert(item: Item, score: Score, code?: number, rank?: number): number {
    const { size, capacity } = this.engine;
    if (size === capacity || this.isBusy(size)) this.makeRoom(size + 1);
    const { table } = this;
    const id = this.engine.push(table.idFor(item, size), score, rank);
    table.set(id, item, code);
    this.afterWrite();
    return id;
  }

  /** For an entry that is present. Without the option `ranks`, it is 0. */
  rankAt(id: number): number {
    return this.settings.ranks ? (this.keyed.rankAt?.(id) as number) : 0;
  }

  // The next four methods need a tree. All but `rewriteAt` also accept `Id.None`, or the id of a removed entry.

  protected scoreAt(id: number): Score | undefined {
    const { tree } = this;
    if (id === Id.None) return undefined;
    if (tree === undefined) return this.keyed.scoreAt(id);
    return tree.find(id, 0) ? (tree.foundScore() as Score) : undefined;
  }

  /** Gives the previous score. */
  protected changeAt(id: number, score: NewScore<Score>, rank?: number): Score | undefined {
    const previous = this.scoreAt(id);
    if (previous === undefined && typeof score === "function") return undefined;
    const change = score as (old: Score) => Score;
    const wanted =
      typeof score === "function" ? this.guarded(() => change(previous as Score)) : score;
    const checked = checkScore<Score>(this.scoreType, wanted);
    if (previous !== undefined) this.rewriteAt(id, checked, rank);
    return previous;
  }

  protected rewriteAt(id: number, score: Score, rank: number = this.rankAt(id)): void {
    this.keyed.rewrite(id, score, rank);
    this.afterWrite();
    if (this.isBusy(this.size)) this.moveIfDue(this.size);
  }

  /** Gives the score. The table still has the item. */
  protected removeAt(id: number): Score | undefined {
    const { tree } = this;
    if (id === Id.None) return undefined;
    if (tree !== undefined) return tree.find(id, 1) ? (tree.foundScore() as Score) : undefined;
    const score = this.keyed.scoreAt(id);
    if (score !== undefined) this.keyed.remove(id);
    return score;
  }

  /** Gives the first item. The newcomer takes its place, and so needs no more room. */
  protected swapFirst(item: Item, score: Score): Item {
    const { engine, table } = this;
    const id = table.idFor(item, 0);
    const firstId = id === Id.None ? engine.peek() : engine.pop();
    // In a slot it is one step, so that a comparator that throws leaves the first entry in place.
    if (id === Id.None) this.keyed.rewrite(firstId, score);
    else engine.push(id, score);
    const first = table.release(firstId);
    table.set(id === Id.None ? firstId : id, item);
    this.afterWrite();
    return first;
  }

  /** Adds checked entries that are new, to an engine that has room for them. */
  protected fill(engine: Made, table: Table, { items, scores }: ItemColumns<Item, Score>): void {
    const ids = table.areOwnIds ? (items as never) : new Uint32Array(items.length);
    let added = table.areOwnIds ? ids.length : 0;
    table.cover(engine.size + ids.length);
    this.undoSteps?.push(() => {
      while (added > 0) table.release(ids[--added]);
    });
    for (; added < ids.length; added++) {
      const id = table.idFor(items[added], 0);
      ids[added] = id === Id.None ? engine.push(id, scores[added]) : id;
      table.set(ids[added], items[added]);
    }
    engine.pushMany?.({ ids, scores });
  }

  /** For `needed` entries in all. It may replace the engine and the table. */
  protected makeRoom(needed: number): void {
    const { maxSize } = this.settings;
    if (maxSize !== undefined && needed > maxSize) throw queueFull(maxSize);
    const { capacity, size } = this.engine;
    const grown =
      needed > capacity ? grownCapacity(capacity, needed, this.mostEntries, maxSize) : 0;
    if (grown > 0 && this.stage !== Stage.Settled && hasNumbers(this.scoreType))
      wantScratchRegions(size);
    this.moveIfDue(needed);
    if (grown > 0) this.engine.grow(grown);
  }

  /** Builds both parts afresh on the present tier, which also gives the items the lowest slots. */
  protected rebuild(capacity: number): void {
    const table = this.createTable();
    const engine = this.parts.engine(this, capacity, table.areOwnIds);
    this.fill(engine, table, this.withItems(this.engine.inWriteOrder()));
    this.replaceParts(engine, table);
  }

  /** An empty table for the present tier. */
  protected createTable(mayOwnSlots: boolean = false): Table {
    return this.parts.table(this.itemType === ScoreType.U32, this.tier, mayOwnSlots);
  }

  protected replaceParts(engine: Made, table: Table): void {
    this.countWrites();
    this.engine.dispose();
    this.engine = engine;
    this.table = table;
    this.tree = engine.asFastTree?.();
    this.itemTree = table.areOwnIds ? this.tree : undefined;
    this.tree?.takeWritten();
    this.buckets = engine.asFastBuckets?.();
  }

  /** Only the kernel counts the writes of a fast path. */
  protected override countWrites(): number {
    this.afterWrites(this.tree?.takeWritten() ?? 0);
    return this.writes;
  }

  protected createSample(host: EngineHost<Score>): Made {
    return this.parts.engine(host, DEFAULT_CAPACITY);
  }

  protected renewEngines(): void {
    this.rebuild(this.engine.capacity);
  }

  protected release(): void {
    this.engine.dispose();
    this.engine = disposedPart();
    this.table = disposedPart();
    this.tree = this.itemTree = this.buckets = undefined;
  }
}
