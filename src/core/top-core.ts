import { checkCount } from "../api/errors.ts";
import { CHUNK, createTree, Selection } from "../engine/create.ts";
import { type KeyedEngine, type Order, State } from "../engine/engine.ts";
import {
  type Column,
  hasNumbers,
  isU32,
  oppositeOf,
  ScoreType,
  signOf,
} from "../engine/score-type.ts";
import { SlotTable } from "../items/slot-table.ts";
import { popMany } from "./bulk.ts";
import { checkItems, checkLists, checkScore, isNativeColumn } from "./checks.ts";
import { ENTRIES_LOGGED } from "./log-line.ts";
import { QueueCore, treeParts } from "./queue-core.ts";
import type { Settings } from "./settings.ts";
import type { Entry } from "./types.ts";

type Winners<Score> = [indices: Column<number>, scores: Column<Score>];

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

/** Behind `TopN`. Its settings put the worst entry first, and of equals the latest. */
export class TopCore<Item, Score> extends QueueCore<
  Item,
  Score,
  KeyedEngine<Score>,
  SlotTable<Item>
> {
  limit = 0;
  /** The end at which the best entries are. */
  private readonly best: Order = oppositeOf(this.settings.order);
  /** A number times `sign` loses if it is at least `thresholdKey`. NaN when that test cannot be used. */
  private thresholdKey: number = Number.NaN;
  private readonly sign: number = signOf(this.best);

  get threshold(): Score | undefined {
    const { size } = this.engine;
    return size === this.limit && size > 0 ? this.engine.peekScore() : undefined;
  }

  push(item: Item, score: Score | undefined): Item | undefined {
    // An item of 0 takes the general path, which drops the sign that a u32 cannot have.
    const loses =
      typeof score === "number" &&
      score * this.sign >= this.thresholdKey &&
      this.state === State.Open &&
      item !== 0 &&
      this.isItem(item) &&
      (this.scoreType === ScoreType.F64 || isU32(score));
    return loses ? item : this.pushAny(item, score);
  }

  pushMany(items: ArrayLike<Item>, scores: ArrayLike<Score> | undefined): void {
    this.beforeChange();
    checkLists(items, scores);
    if (items.length <= Math.max(2 * this.limit, CHUNK)) {
      const checked = checkItems(this.itemType, items);
      this.admitAll(checked, this.scoresFor(checked, scores));
      return;
    }
    const usesKernel = this.engineName === "wasm" && this.limit > 0;
    const [indices, best] = usesKernel
      ? this.selectInWasm(items, scores)
      : this.select(items, scores);
    const winners = Array.from(indices, (index) => items[index]);
    this.admitAll(checkItems(this.itemType, winners), best);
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

  /** Takes in an entry that does not lose, and gives the item that fell out. */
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

  /** The checked scores of the chunk that begins at `start`. */
  private chunk(
    items: ArrayLike<Item>,
    scores: ArrayLike<Score> | undefined,
    start: number,
  ): Column<Score> {
    const checked = checkItems(this.itemType, chunkOf(items, start), start);
    return this.scoresFor(checked, scores && chunkOf(scores, start), start);
  }

  private select(items: ArrayLike<Item>, scores: ArrayLike<Score> | undefined): Winners<Score> {
    const best = createTopCore<number, Score>(
      {
        ...this.settings,
        order: this.best,
        items: "any",
        scoreOf: undefined,
        capacity: 0,
        engine: "js",
      },
      this.limit,
    );
    this.guarded(() => {
      for (let start = 0; start < items.length; start += CHUNK) {
        const chunk = this.chunk(items, scores, start);
        for (let index = 0; index < chunk.length; index++) best.push(start + index, chunk[index]);
      }
    });
    const winners = this.guarded(() => best.bestFirst());
    return [winners.map(([index]) => index), winners.map(([, score]) => score)];
  }

  private selectInWasm(
    items: ArrayLike<Item>,
    scores: ArrayLike<Score> | undefined,
  ): Winners<Score> {
    const source = scores ?? (this.settings.scoreOf === undefined ? items : undefined);
    // The kernel spots NaN as it filters, so typed arrays of the right kind need no pass in JS.
    const isReady =
      isNativeColumn(this.scoreType, source) &&
      (this.itemType === ScoreType.U32 ? items instanceof Uint32Array : ArrayBuffer.isView(items));
    const selection = new Selection<Score>(this.scoreType, this.best, this.limit);
    try {
      for (let start = 0; start < items.length; start += CHUNK) {
        if (isReady && selection.feed(chunkOf(source as ArrayLike<Score>, start))) continue;
        // After a NaN, this throws the error that names it.
        selection.feed(this.chunk(items, scores, start));
      }
      return selection.finish();
    } finally {
      selection.dispose();
    }
  }
}

function chunkOf<Value>(list: ArrayLike<Value>, start: number): Column<Value> {
  if (Array.isArray(list)) return list.slice(start, start + CHUNK);
  return (list as unknown as Uint32Array).subarray(
    start,
    start + CHUNK,
  ) as unknown as Column<Value>;
}
