import { pushAll, toWriteOrder } from "../engine/columns.ts";
import { type Columns, type Engine, type Order, Tier } from "../engine/engine.ts";
import { type Column, newColumn } from "../engine/score-type.ts";
import { checkCount, checkFunction } from "../errors.ts";
import type { ItemTable } from "../items/item-table.ts";
import { checkCapacity } from "./capacity.ts";
import { checkItems, checkLists, checkScore } from "./checks.ts";
import { EntryCore, type ItemColumns } from "./entry-core.ts";
import { ENTRIES_LOGGED } from "./log-line.ts";
import type { Entry } from "./types.ts";

/** What the heaps and the queues have in common: the calls on many entries, and those at an end. */
export abstract class QueueCore<
  Item,
  Score,
  Made extends Engine<Score> = Engine<Score>,
  Table extends ItemTable<Item> = ItemTable<Item>,
> extends EntryCore<Item, Score, Made, Table> {
  /** Puts every entry in the engine, as all but the hot calls need. See `DraftCore`. */
  endDraft(): this {
    return this;
  }

  /** Takes checked entries. */
  pushBatch({ items, scores }: ItemColumns<Item, Score>): void {
    this.makeRoom(this.size + items.length);
    const { table } = this;
    const ids = table.areOwnIds ? (items as never) : new Uint32Array(items.length);
    let added = 0;
    this.atomically(() => {
      this.undoSteps?.push(() => {
        while (added > 0) table.release(ids[--added]);
      });
      for (; !table.areOwnIds && added < ids.length; added++) ids[added] = table.add(items[added]);
      pushAll(this.engine, { ids, scores });
    });
    this.afterWrite(ids.length);
  }

  /** Whether a push of this checked item would throw `QueueFullError`. */
  isFullFor(_item: Item): boolean {
    return this.size === this.settings.maxSize;
  }

  peekEntry(): Entry<Item, Score> | undefined {
    return this.size === 0 ? undefined : [this.peek() as Item, this.peekScore() as Score];
  }

  /** The index of the first score that pops before the one ahead of it, or 0. */
  firstOutOfOrder(scores: Column<Score>): number {
    for (let index = 1; index < scores.length; index++) {
      if (this.isAhead(scores[index], scores[index - 1])) return index;
    }
    return 0;
  }

  /** Takes a checked entry. Does nothing, and gives `undefined`, if it is as `replaceTop`. */
  pushPop(item: Item, score: Score): Entry<Item, Score> | undefined {
    const first = this.peekScore();
    const isFirst =
      first === undefined ||
      (this.settings.lifo ? !this.isAhead(first, score) : this.isAhead(score, first));
    // As if it had been stored: a u32 has no -0.
    return isFirst
      ? [checkScore(this.itemType, item), checkScore(this.scoreType, score)]
      : undefined;
  }

  /** Takes a checked entry. The queue is not empty. */
  replaceTop(item: Item, score: Score): void {
    if (this.isBusy(this.size)) this.moveIfDue(this.size);
    this.guarded(this.swapFirst, item, score);
  }

  checkBatch(items: ArrayLike<Item>, scores?: ArrayLike<Score>): ItemColumns<Item, Score> {
    this.beforeChange();
    checkLists(items, scores);
    const checked = checkItems(this.itemType, items);
    return { items: checked, scores: this.scoresFor(checked, scores) };
  }

  popMany(count: number): ItemColumns<Item, Score> {
    this.beforeChange();
    return this.takeMany(Math.min(checkCount("count", count), this.size));
  }

  popUntil(score: Score): ItemColumns<Item, Score> {
    return this.popWhile(this.engine, this.dueBy(score));
  }

  /** Gives a test of whether there is a score, and it is at or ahead of `bound`. */
  dueBy(bound: Score): (score: Score | undefined) => boolean {
    this.checkBound(bound);
    return (score) => score !== undefined && !this.isAhead(bound, score);
  }

  /** Removes the entries strictly beyond `bound` at the end of this `order`. Gives how many. */
  removeBeyond(end: Engine<Score>, order: Order, bound: Score): number {
    this.checkBound(bound);
    return this.popWhile(end, (score) => this.isAhead(score, bound, order)).items.length;
  }

  retain(keep: (item: Item, score: Score) => boolean): void {
    const { ids, scores } = this.beforeRewrite("keep", keep);
    const { table } = this;
    const isKept = this.guarded(() =>
      Array.from(ids, (id, index) => keep(table.get(id), scores[index])),
    );
    const wasKept = (_value: unknown, index: number): boolean => isKept[index];
    this.replaceAll({ ids: ids.filter(wasKept), scores: (scores as Score[]).filter(wasKept) });
    for (const [index, kept] of isKept.entries()) if (!kept) table.release(ids[index]);
  }

  rescore(newScore: (item: Item, score: Score) => Score): void {
    const { ids, scores } = this.beforeRewrite("newScore", newScore);
    this.guarded(() => {
      for (let index = 0; index < ids.length; index++) {
        const score = newScore(this.table.get(ids[index]), scores[index]);
        scores[index] = checkScore(this.scoreType, score, "score from rescore");
      }
    });
    this.replaceAll({ ids, scores });
  }

  reserve(additional: number): void {
    this.beforeChange();
    const wanted = this.size + checkCount("additional", additional);
    const needed = Math.min(wanted, this.settings.maxSize ?? wanted);
    this.makeRoom(checkCapacity("size plus additional", needed, this.mostEntries));
    this.table.reserve(needed);
  }

  shrinkToFit(minCapacity: number): void {
    this.beforeChange();
    const wanted = Math.max(this.size, checkCount("minCapacity", minCapacity));
    this.guarded(this.shrinkTo, Math.min(wanted, this.capacity));
    this.promised = Math.min(wanted, this.promised);
  }

  unordered(): ItemColumns<Item, Score> {
    return this.withItems(this.engine.unordered());
  }

  count(score: Score): number {
    const { scores } = this.engine.unordered();
    checkScore(this.scoreType, score);
    let count = 0;
    for (let index = 0; index < scores.length; index++) {
      if (this.ascending(scores[index], score) === 0) count++;
    }
    return count;
  }

  equals(other: QueueCore<Item, Score>): boolean {
    const { size } = this;
    if (size !== other.size) return false;
    const mine = this.leading(size);
    const theirs = other.leading(size);
    const bothCompare = this.settings.compare !== undefined && other.settings.compare !== undefined;
    for (let index = 0; index < size; index++) {
      const [item, theirItem] = [mine.items[index], theirs.items[index]];
      if (item !== theirItem && !Object.is(item, theirItem)) return false;
      const [score, theirScore] = [mine.scores[index], theirs.scores[index]];
      if (bothCompare ? this.ascending(score, theirScore) !== 0 : score !== theirScore)
        return false;
    }
    return true;
  }

  preview(): [shown: unknown, hidden: number] {
    const shown = this.listFirst(Math.min(this.size, ENTRIES_LOGGED));
    return [shown, this.size - shown.length];
  }

  /** Builds both parts afresh, which also gives the items the lowest slots. */
  protected shrinkTo(capacity: number): void {
    this.rebuild(this.engine.inWriteOrder(), capacity, this.createTable(capacity));
    this.capacity = capacity;
  }

  protected listFirst(count: number): Entry<Item, Score>[] {
    // A bucket heap would be copied, even for one.
    if (count === 1) return [this.peekEntry() as Entry<Item, Score>];
    return this.leadingEntries(count);
  }

  /** Whether to give these entries low slots. A tree's work follows its highest, as after a peak. */
  protected shouldCompact(ids: Uint32Array): boolean {
    return this.tier !== Tier.Buckets && ids.some((id) => id > 8 * ids.length + 256);
  }

  private checkBound(bound: Score): void {
    this.beforeChange();
    checkScore(this.scoreType, bound);
  }

  /** Pops at `end` while `isDue` accepts its score. */
  private popWhile(end: Engine<Score>, isDue: (score: Score) => boolean): ItemColumns<Item, Score> {
    return this.takeAll(() => {
      const ids: number[] = [];
      const popped: Score[] = [];
      while (end.size > 0 && isDue(end.peekScore())) {
        popped.push(end.peekScore());
        ids.push(end.pop());
      }
      const scores = newColumn<Score>(this.scoreType, ids.length);
      for (let index = 0; index < ids.length; index++) scores[index] = popped[index];
      return { ids: new Uint32Array(ids), scores };
    });
  }

  private beforeRewrite(name: string, callback: unknown): Columns<Score> {
    this.beforeChange();
    checkFunction(name, callback);
    return this.leadingIn(this.engine, this.size);
  }

  /** Takes entries in pop order. If it throws, nothing has changed. */
  private replaceAll(entries: Columns<Score>): void {
    const { engine, settings } = this;
    toWriteOrder(entries, settings.lifo);
    const table = this.shouldCompact(entries.ids) ? this.createTable(this.capacity) : this.table;
    if (settings.compare === undefined && table === this.table) {
      engine.clear();
      pushAll(engine, entries);
    } else {
      this.guarded(() => this.rebuild(entries, engine.capacity, table));
    }
    this.afterWrite();
  }
}
