import { checkCount } from "../api/errors.ts";
import { CHUNK, createTree } from "../engine/create.ts";
import { type KeyedEngine, State } from "../engine/engine.ts";
import {
  type Column,
  hasNumbers,
  isU32,
  oppositeOf,
  ScoreType,
  signOf,
} from "../engine/score-type.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "../runtime/out-of-line.ts";
import { popMany } from "./bulk.ts";
import { checkItems, checkLists, checkScore, checkScores } from "./checks.ts";
import { ENTRIES_LOGGED } from "./log-line.ts";
import { QueueCore, treeParts } from "./queue-core.ts";
import { chunkOf, needsNoCheck, select, shortLength, type Winners } from "./select.ts";
import type { Settings } from "./settings.ts";
import type { Entry } from "./types.ts";

export function createTopCore<Item, Score>(
  settings: Settings<Item, Score>,
  limit: number,
): TopCore<Item, Score> {
  checkCount("limit", limit);
  const worstFirst = { ...settings, order: oppositeOf(settings.order), lifo: true };
  const core = new TopCore(worstFirst, treeParts(createTree<Score>, SlotTable<Item>));
  core.limit = limit;
  return core;
}

/**
 * Implements `TopN`. Its settings are the reverse of the user's, so the engine's first entry is the
 * next to be dropped: the worst, and among equal scores the latest.
 */
export class TopCore<Item, Score> extends QueueCore<
  Item,
  Score,
  KeyedEngine<Score>,
  SlotTable<Item>
> {
  limit = 0;
  /** A score loses if `score * sign` is at least this. NaN while there is room, or if scores are not numbers. */
  private thresholdKey: number = Number.NaN;
  private readonly sign: number = signOf(oppositeOf(this.settings.order));

  get threshold(): Score | undefined {
    const { size } = this.engine;
    return size === this.limit && size > 0 ? this.engine.peekScore() : undefined;
  }

  push(item: Item, score: Score | undefined): Item | undefined {
    // An item of 0 may be -0. It takes the general path, which gives a u32 item back as 0.
    const loses =
      typeof score === "number" &&
      score * this.sign >= this.thresholdKey &&
      this.state === State.Open &&
      item !== 0 &&
      this.isItem(item) &&
      (this.scoreType === ScoreType.F64 || isU32(score));
    return loses ? item : outOfLine(this.pushAny, this, item, score);
  }

  pushMany(items: ArrayLike<Item>, scores: ArrayLike<Score> | undefined): void {
    this.beforeChange();
    checkLists(items, scores);
    if (items.length <= shortLength(this.limit)) {
      const checked = checkItems(this.itemType, items);
      this.admitAll(checked, this.scoresFor(checked, scores));
      return;
    }
    const [positions, best] = this.guarded(() => this.selectEntries(items, scores));
    const winners = Array.from(positions, (position) => items[position]);
    this.admitAll(checkItems(this.itemType, winners), best);
  }

  /** The positions of the best scores, best first. For an empty core of u32 items. */
  bestPositions(this: TopCore<number, Score>, scores: ArrayLike<Score>): Uint32Array {
    const { scoreType } = this;
    const { length } = scores;
    if (length <= shortLength(this.limit)) {
      const positions = new Uint32Array(length).map((_zero, position) => position);
      this.admitAll(positions, checkScores(scoreType, scores));
    } else {
      const typed = needsNoCheck(scoreType, scores) ? scores : undefined;
      const checkedAt = (start: number): Column<Score> =>
        checkScores(scoreType, chunkOf(scores, start), "scores", start);
      this.admitAll(...select(this, length, typed, checkedAt));
    }
    return (popMany(this, this.size).items as Uint32Array).reverse();
  }

  popWorst(): Item | undefined {
    const item = this.popAt(this.engine);
    this.noteThreshold();
    return item;
  }

  resize(limit: number): void {
    this.beforeChange();
    popMany(this, Math.max(0, this.size - checkCount("limit", limit)));
    this.limit = limit;
    this.noteThreshold();
  }

  bestFirst(): Entry<Item, Score>[] {
    return super.listFirst(this.size).reverse();
  }

  override clear(): void {
    super.clear();
    this.noteThreshold();
  }

  override clone(): this {
    const copy = super.clone();
    copy.limit = this.limit;
    copy.thresholdKey = this.thresholdKey;
    return copy;
  }

  override preview(): [shown: unknown, hidden: number] {
    return [this.bestFirst().slice(0, ENTRIES_LOGGED), this.size - ENTRIES_LOGGED];
  }

  protected override listFirst(): Entry<Item, Score>[] {
    return this.bestFirst();
  }

  private pushAny(item: Item, score: Score | undefined): Item | undefined {
    const checked = this.beforeWrite(item, score);
    if (this.loses(checked)) return checkScore<Item>(this.itemType, item);
    this.makeRoom(Math.min(this.limit, this.size + 1));
    const fallen = this.admit(item, checked);
    this.noteThreshold();
    return fallen;
  }

  private admitAll(items: Column<Item>, scores: Column<Score>): void {
    this.makeRoom(Math.min(this.limit, this.size + items.length));
    this.atomically(() => {
      for (let index = 0; index < items.length; index++) {
        if (!this.loses(scores[index])) this.admit(items[index], scores[index]);
      }
    });
    this.noteThreshold();
  }

  private loses(score: Score): boolean {
    const { size } = this.engine;
    return size === this.limit && (size === 0 || !this.isAhead(this.engine.peekScore(), score));
  }

  /** Inserts an entry that beats the threshold, and gives the item that was dropped for it, if any. */
  private admit(item: Item, score: Score): Item | undefined {
    const { table } = this;
    const steps = this.settings.compare && this.undoSteps;
    if (this.size < this.limit) {
      const slot = this.insert(item, score);
      steps?.push(table.release.bind(table, slot));
      return undefined;
    }
    steps?.push(table.set.bind(table, this.engine.peek(), this.peek() as Item));
    return this.swapFirst(item, score);
  }

  private noteThreshold(): void {
    const threshold = hasNumbers(this.scoreType) ? this.threshold : undefined;
    this.thresholdKey = threshold === undefined ? Number.NaN : (threshold as number) * this.sign;
  }

  private selectEntries(
    items: ArrayLike<Item>,
    scores: ArrayLike<Score> | undefined,
  ): Winners<Score> {
    const { length } = items;
    const itemsAt = (start: number): Column<Item> =>
      checkItems(this.itemType, chunkOf(items, start), start);
    const source = scores ?? (this.settings.scoreOf === undefined ? items : undefined);
    const typed = needsNoCheck(this.scoreType, source) ? (source as ArrayLike<Score>) : undefined;
    const isU32List = this.itemType === ScoreType.U32;
    if (typed && !(isU32List ? items instanceof Uint32Array : ArrayBuffer.isView(items))) {
      for (let start = 0; start < length; start += CHUNK) itemsAt(start);
    }
    return select(this, length, typed, (start) =>
      this.scoresFor(itemsAt(start), scores && chunkOf(scores, start), start),
    );
  }
}
