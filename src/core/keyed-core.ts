import { createTree } from "../engine/create.ts";
import { type KeyedEngine, type MakeEngine, type Order, Tier } from "../engine/engine.ts";
import { hasNumbers, zeroOf } from "../engine/score-type.ts";
import { WinnerTree } from "../engine/wasm/winner-tree.ts";
import { QueueFullError } from "../errors.ts";
import { KeyTable } from "../items/key-table.ts";
import { Slot } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { Limit } from "./capacity.ts";
import { addDelta, checkItem, checkScore, isItem, isNumberDelta, isScore } from "./checks.ts";
import { State } from "./core.ts";
import type { ItemColumns, Parts } from "./entry-core.ts";
import { QueueCore } from "./queue-core.ts";
import type { Settings } from "./settings.ts";
import { makeStats } from "./stats.ts";
import type { Entry, Stats, Update } from "./types.ts";

export function createKeyedCore<Item, Score>(
  settings: Settings<Item, Score>,
): KeyedCore<Item, Score> {
  return new KeyedCore(settings, keyedParts<Item, Score, KeyedEngine<Score>>(createTree));
}

export function keyedParts<Item, Score, Made>(
  engine: MakeEngine<Score, Made>,
): Parts<Score, Made, KeyTable<Item>> {
  return { limit: Limit.Keyed, whenLarge: Tier.Tree, engine, table: createTable };
}

function createTable<Item>(areU32: boolean): KeyTable<Item> {
  return new KeyTable(areU32);
}

/**
 * Behind the classes that hold each item once. Every write is made of `scoreAt`, `add` and `set`,
 * which have a short way for numbers on WASM. See `HeapCore` for why it stands apart.
 */
export class KeyedCore<
  Item,
  Score,
  Made extends KeyedEngine<Score> = KeyedEngine<Score>,
> extends QueueCore<Item, Score, Made, KeyTable<Item>> {
  /** The engine, if it is one tree of numbers on WASM. */
  private tree: WinnerTree<Score> | undefined = undefined;
  private readonly created: number = Date.now();
  private updates = 0;

  constructor(
    settings: Settings<Item, Score>,
    parts: Parts<Score, Made, KeyTable<Item>>,
    original?: KeyedCore<Item, Score, Made>,
  ) {
    super(settings, parts, original);
    if (this.tier !== Tier.Js) this.findShortCuts();
  }

  override get size(): number {
    const { tree } = this;
    return tree === undefined ? this.engine.size : tree.size;
  }

  push(item: Item, given: Score | undefined): Score | undefined {
    const score = this.beforeWrite(item, given);
    const slot = this.table.find(item);
    if (slot === Slot.Absent) {
      this.add(item, score);
      return undefined;
    }
    const previous = this.scoreAt(slot);
    this.set(slot, score);
    return previous;
  }

  pop(): Item | undefined {
    const { tree } = this;
    if (tree === undefined || this.state !== State.Open)
      return outOfLine(this.popAt, this, this.engine);
    return tree.size === 0 ? undefined : this.table.release(tree.pop());
  }

  peekScore(): Score | undefined {
    const { tree } = this;
    if (tree === undefined) return outOfLine(this.peekScoreAt, this, this.engine);
    return tree.size === 0 ? undefined : (tree.numberAt(tree.peek()) as Score);
  }

  update(item: Item, delta: Score): Update<Score> {
    const slot = this.slotToChange(item);
    const previous = slot === Slot.Absent ? undefined : this.scoreAt(slot);
    const score = this.sum(previous, delta);
    if (slot === Slot.Absent) this.add(item, score);
    else this.set(slot, score);
    this.updates++;
    return { previous, score };
  }

  /** With no `better` end, nothing beats a score that is there. */
  pushIfBetter(item: Item, given: Score | undefined, better: Order | undefined): boolean {
    const score = this.beforeWrite(item, given);
    const slot = this.table.find(item);
    if (slot === Slot.Absent) this.add(item, score);
    else if (better !== undefined && this.isAhead(score, this.scoreAt(slot), better))
      this.set(slot, score);
    else return false;
    return true;
  }

  score(item: Item): Score | undefined {
    if (!isItem(this.itemType, item)) checkItem(this.itemType, item);
    const slot = this.table.find(item);
    // A comparator may ask for the item that is on its way in.
    return slot === Slot.Absent || !this.engine.has(slot) ? undefined : this.scoreAt(slot);
  }

  change(item: Item, score: Score | ((old: Score) => Score)): Score | undefined {
    const slot = this.slotToChange(item);
    const isFunction = typeof score === "function";
    if (slot === Slot.Absent) {
      if (!isFunction) checkScore(this.scoreType, score);
      return undefined;
    }
    const previous = this.scoreAt(slot);
    const wanted = isFunction
      ? this.guarded(applied, score as (old: Score) => Score, previous)
      : score;
    this.set(slot, checkScore(this.scoreType, wanted));
    return previous;
  }

  remove(item: Item): Score | undefined {
    const slot = this.slotToChange(item);
    if (slot === Slot.Absent) return undefined;
    const score = this.scoreAt(slot);
    if (this.tree === undefined) this.guarded(this.removeAny, slot);
    else this.tree.remove(slot);
    this.table.release(slot);
    return score;
  }

  stats(): Stats {
    const { scores } = this.engine.unordered();
    return makeStats(this.created, this.updates, scores, (a, b) => this.ascending(a, b));
  }

  clone(): KeyedCore<Item, Score, Made> {
    this.checkUsable();
    return new KeyedCore(this.settings, this.parts, this);
  }

  /** The short way counts no writes, so the first after this takes the general way. */
  override watched<Value>(values: Iterable<Value>): IterableIterator<Value> {
    this.tree?.close();
    return super.watched(values);
  }

  override isFullFor(item: Item): boolean {
    return super.isFullFor(item) && this.table.find(item) === Slot.Absent;
  }

  override pushPop(item: Item, score: Score): Entry<Item, Score> {
    const { engine, table } = this;
    const slot = table.find(item);
    if (slot === Slot.Absent) return super.pushPop(item, score);
    const [firstScore, firstSlot] = this.atomically(() => {
      engine.rewrite(slot, score);
      return [engine.peekScore(), engine.pop()] as const;
    });
    this.afterWrite();
    return [table.release(firstSlot), firstScore];
  }

  override replaceTop(item: Item, score: Score): Entry<Item, Score> | undefined {
    const { engine, table } = this;
    const slot = table.find(item);
    if (slot === Slot.Absent || slot === engine.peek()) return super.replaceTop(item, score);
    const firstScore = engine.peekScore();
    const firstSlot = this.atomically(() => {
      const popped = engine.pop();
      engine.rewrite(slot, score);
      return popped;
    });
    this.afterWrite();
    return [table.release(firstSlot), firstScore];
  }

  pushBatch({ items, scores }: ItemColumns<Item, Score>): void {
    const { table, size } = this;
    const { maxSize = Infinity } = this.settings;
    const slots = new Uint32Array(items.length);
    const isNew = new Uint8Array(items.length);
    let index = 0;
    let needed = size;
    this.atomically(() => {
      // Last first, so that slots beyond the capacity are the last to be reused.
      this.undoSteps?.push(() => {
        while (index-- > 0) if (isNew[index]) table.release(slots[index]);
      });
      for (; index < items.length; index++) {
        const known = table.find(items[index]);
        if (known === Slot.Absent && needed++ === maxSize) throw new QueueFullError(maxSize);
        slots[index] = known === Slot.Absent ? table.addMissed(items[index]) : known;
        isNew[index] = +(known === Slot.Absent);
      }
      this.makeRoom(needed);
      const { engine } = this;
      for (let at = 0; at < slots.length; at++) {
        if (isNew[at]) engine.push(slots[at], scores[at]);
        else engine.rewrite(slots[at], scores[at]);
      }
    });
    this.afterWrite(items.length);
  }

  protected override findShortCuts(): void {
    const { engine } = this;
    this.tree = engine instanceof WinnerTree && hasNumbers(this.scoreType) ? engine : undefined;
  }

  private slotToChange(item: Item): number {
    this.beforeChangeOf(item);
    return this.table.find(item);
  }

  private sum(previous: Score | undefined, delta: Score): Score {
    const { scoreType } = this;
    if (isNumberDelta(scoreType, delta)) {
      const total = ((previous ?? zeroOf(scoreType)) as number) + (delta as number);
      if (isScore(scoreType, total)) return total as Score;
    }
    return addDelta(scoreType, previous, delta);
  }

  private scoreAt(slot: number): Score {
    const { tree } = this;
    return tree?.isOpen() ? (tree.numberAt(slot) as Score) : outOfLine(this.scoreAtAny, this, slot);
  }

  /** For the item that the table has just missed. */
  private add(item: Item, score: Score): void {
    const { tree } = this;
    if (tree?.isOpen() && tree.size < tree.capacity)
      tree.pushNumber(this.table.addMissed(item), score as number);
    else outOfLine(this.addAny, this, item, score);
  }

  private set(slot: number, score: Score): void {
    const { tree } = this;
    if (tree?.isOpen()) tree.rewriteNumber(slot, score as number);
    else this.guarded(this.setAny, slot, score);
  }

  private scoreAtAny(slot: number): Score {
    return this.engine.scoreAt(slot);
  }

  private addAny(item: Item, score: Score): void {
    this.makeRoomForOne();
    this.guarded(this.enter, this.table.addMissed(item), score);
  }

  private setAny(slot: number, score: Score): void {
    this.engine.rewrite(slot, score);
    this.afterWrite();
    if (this.isBusy(this.size)) this.moveIfDue(this.size);
  }

  private removeAny(slot: number): void {
    this.engine.remove(slot);
  }
}

function applied<Score>(change: (old: Score) => Score, old: Score): Score {
  return change(old);
}
