import { popMany, pushAll } from "../engine/columns.ts";
import {
  type Columns,
  type Engine,
  type EngineHost,
  type MakeEngine,
  Tier,
} from "../engine/engine.ts";
import { type Column, newColumn, ScoreType } from "../engine/score-type.ts";
import { queueFull } from "../errors.ts";
import type { ItemTable } from "../items/item-table.ts";
import { checkCapacity, grownCapacity } from "./capacity.ts";
import { Core, disposedPart } from "./core.ts";
import { DEFAULT_CAPACITY, type Settings } from "./settings.ts";
import type { Entry } from "./types.ts";

/** Entries as two lists of one length. */
export interface ItemColumns<Item, Score> {
  readonly items: Column<Item>;
  readonly scores: Column<Score>;
}

/** What sets one public class's core apart. */
export interface Parts<Score, Made, Table> {
  readonly onWasm: Tier;
  readonly engine: MakeEngine<Score, Made>;
  table(areU32: boolean, tier: Tier): Table;
}

export function treeParts<Score, Made, Table>(
  engine: MakeEngine<Score, Made>,
  Table: new (areU32: boolean) => Table,
): Parts<Score, Made, Table> {
  return { onWasm: Tier.Tree, engine, table: (areU32) => new Table(areU32) };
}

/** An engine of ids and a table of their items, kept in step. */
export abstract class EntryCore<
  Item,
  Score,
  Made extends Engine<Score> = Engine<Score>,
  Table extends ItemTable<Item> = ItemTable<Item>,
> extends Core<Item, Score> {
  /** In entries. An engine may have more slots than this, and never has fewer. */
  capacity: number;
  /** What `capacity` says at the least, for a `maxSize`. Nothing is reserved for it. */
  promised: number;
  engine: Made;
  protected table: Table;
  protected readonly parts: Parts<Score, Made, Table>;

  constructor(
    settings: Settings<Item, Score>,
    parts: Parts<Score, Made, Table>,
    original?: EntryCore<Item, Score, Made, Table>,
  ) {
    super(settings, parts.onWasm, original);
    const capacity = original === undefined ? settings.capacity : 0;
    this.parts = parts;
    this.promised = (original ?? settings).promised;
    this.capacity = original?.capacity ?? capacity;
    this.engine = parts.engine(this, checkCapacity("capacity", capacity, this.mostEntries));
    this.table = this.createTable(capacity);
    this.findShortCuts();
    if (original === undefined) return;
    this.engine.copyFrom(original.engine);
    this.table.copyFrom(original.table);
  }

  get size(): number {
    return this.engine.size;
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
    const { engine } = this;
    return engine.size === 0 ? undefined : engine.peekScore();
  }

  popAt(end: Engine<Score>): Item | undefined {
    this.beforeChange();
    return end.size === 0 ? undefined : this.guarded(this.takeFirst, end);
  }

  clear(): void {
    this.beforeChange();
    this.engine.clear();
    this.table.clear();
  }

  /** The first `count` entries, in pop order. */
  leading(count: number): ItemColumns<Item, Score> {
    return this.withItems(this.leadingIn(this.engine, count));
  }

  protected leadingEntries(count: number): Entry<Item, Score>[] {
    const { items, scores } = this.leading(count);
    return Array.from(items, (item, index) => [item, scores[index]]);
  }

  /** Takes up the short cuts that the engine and table allow. The constructor calls it, so their fields are only declared. */
  protected findShortCuts(): void {}

  /** Adds a checked entry whose item has no id yet. */
  protected insert(item: Item, score: Score): void {
    this.makeRoomForOne();
    this.guarded(this.enter, this.table.add(item), score);
  }

  /** Gives the engine an id that the table has just handed out. */
  protected enter(id: number, score: Score): void {
    try {
      this.engine.push(id, score);
    } catch (error) {
      this.table.release(id);
      throw error;
    }
    this.afterWrite();
  }

  /** Gives the first item. The newcomer takes over its id, and so needs no more room anywhere. */
  protected swapFirst(item: Item, score: Score): Item {
    const { engine, table } = this;
    const firstId = engine.peek();
    const first = table.get(firstId);
    const id = table.replace(firstId, item);
    try {
      // One step, so that a comparator that throws leaves the first entry in place.
      if (id === firstId && engine.rewrite) {
        engine.rewrite(id, score);
      } else {
        engine.pop();
        engine.push(id, score);
      }
    } catch (error) {
      table.replace(id, first);
      throw error;
    }
    this.afterWrite();
    return first;
  }

  protected takeMany(count: number): ItemColumns<Item, Score> {
    return this.takeAll(() => popMany(this.engine, this.scoreType, count));
  }

  /** Removes the entries whose ids `pop` takes from the engine, or none if it throws. */
  protected takeAll(pop: () => Columns<Score>): ItemColumns<Item, Score> {
    const { ids, scores } = this.atomically(pop);
    return { items: this.table.areOwnIds ? (ids as never) : this.itemsOf(ids, true), scores };
  }

  protected withItems({ ids, scores }: Columns<Score>): ItemColumns<Item, Score> {
    return { items: this.table.areOwnIds ? (ids as never) : this.itemsOf(ids, false), scores };
  }

  protected makeRoomForOne(): void {
    const { size } = this.engine;
    if (size === this.capacity || this.isBusy(size)) this.makeRoom(size + 1);
  }

  /** For `needed` entries in all. It may replace the engine, and the table of a heap. */
  protected makeRoom(needed: number): void {
    const { maxSize } = this.settings;
    if (maxSize !== undefined && needed > maxSize) throw queueFull(maxSize);
    this.moveIfDue(needed);
    if (needed <= this.capacity) return;
    const capacity = grownCapacity(this.capacity, needed, this.mostEntries, maxSize);
    this.coverSlots(capacity);
    this.capacity = capacity;
  }

  protected coverSlots(count: number): void {
    if (count > this.engine.capacity) this.engine.grow(count);
  }

  protected createSample(host: EngineHost<Score>): Made {
    return this.parts.engine(host, DEFAULT_CAPACITY);
  }

  /** On a tree every entry keeps its slot. */
  protected renewEngines(): void {
    const { capacity } = this.engine;
    const table = this.tier === Tier.Buckets ? this.createTable(0) : this.table;
    this.rebuild(this.engine.inWriteOrder(), capacity, table);
  }

  /** Pushes entries to a new engine. In another table than the present one, items get new ids. */
  protected rebuild({ ids, scores }: Columns<Score>, capacity: number, table: Table): void {
    const engine = this.parts.engine(this, capacity);
    for (let index = 0; table !== this.table && index < ids.length; index++) {
      ids[index] = table.add(this.table.get(ids[index]));
    }
    pushAll(engine, { ids, scores });
    this.engine.dispose();
    this.engine = engine;
    this.table = table;
    this.findShortCuts();
  }

  protected createTable(capacity: number): Table {
    const table = this.parts.table(this.itemType === ScoreType.U32, this.tier);
    if (capacity > DEFAULT_CAPACITY) table.reserve(capacity);
    return table;
  }

  protected release(): void {
    this.engine.dispose();
    this.engine = disposedPart();
    this.table = disposedPart();
    this.findShortCuts();
  }

  private takeFirst(end: Engine<Score>): Item {
    return this.table.release(end.pop());
  }

  private itemsOf(ids: Uint32Array, isLeaving: boolean): Column<Item> {
    const { table } = this;
    const items =
      this.itemType === ScoreType.U32 ? (ids as never) : newColumn<Item>(this.itemType, ids.length);
    for (let index = 0; index < ids.length; index++) {
      items[index] = isLeaving ? table.release(ids[index]) : table.get(ids[index]);
    }
    return items;
  }
}
