import { makeRoom } from "../engine/capacity.ts";
import { createEngine } from "../engine/create.ts";
import type { KeyedEngine } from "../engine/engine.ts";
import { type Column, ScoreType } from "../engine/score-type.ts";
import { CHUNK, Selection } from "../engine/wasm/selection.ts";
import { checkCount } from "../errors.ts";
import { SlotTable } from "../items/slot-table.ts";
import { encodeValue } from "../snapshot/json-values.ts";
import { checkItems, checkLists, isItem, isNativeColumn } from "./checks.ts";
import { Collection, disposedPart, ENTRIES_LOGGED, State } from "./collection.ts";
import { QUEUE_OPTIONS, resolveOptions, type TopNOptions } from "./options.ts";
import { outOfLine } from "./out-of-line.ts";
import type { Entry } from "./types.ts";

type Winners<Score> = [indices: Column<number>, scores: Column<Score>];

class TopN<Item, Score> extends Collection<Item, Score> {
  /** The worst entry is first, and of equals the latest. */
  private core: KeyedEngine<Score>;
  private table: SlotTable<Item> = new SlotTable();
  private most: number;
  /** A number times `sign` loses if it is at least `bar`. NaN when that test cannot be used. */
  private bar: number = Number.NaN;
  private readonly sign: number;

  constructor(limit: number, options?: object) {
    super(
      resolveOptions(
        options,
        QUEUE_OPTIONS.filter((name) => name !== "maxSize"),
      ),
    );
    this.most = checkCount("limit", limit);
    const isMax = this.settings.order === "max";
    this.sign = isMax ? -1 : 1;
    this.core = createEngine(this.engine, this.engineSettings(true, isMax ? "min" : "max", true));
  }

  get size(): number {
    return this.core.size;
  }

  /** The most entries that are kept. */
  get limit(): number {
    this.checkUsable();
    return this.most;
  }

  /** The score that a newcomer has to beat, or `undefined` while there is room. O(1). */
  get threshold(): Score | undefined {
    const { size } = this.core;
    return size === this.most && size > 0 ? this.core.peekScore() : undefined;
  }

  /**
   * Offers an entry. Gives the item that fell out, which is the newcomer if it lost, or
   * `undefined` while there is room. O(1) for a loser, O(log N) for a winner.
   */
  push(item: Item, score?: Score): Item | undefined {
    const loses =
      typeof score === "number" &&
      score * this.sign >= this.bar &&
      this.state === State.Open &&
      isItem(this.u32Items, item) &&
      (this.scoreType === ScoreType.F64 || score >>> 0 === score);
    return loses ? item : outOfLine(this.pushAny, this, item, score);
  }

  /** As `push` for each item in order, but all or nothing. O(count + N log N) on WASM, in O(N) memory. */
  pushMany(items: ArrayLike<Item>, scores?: ArrayLike<Score>): void {
    this.beforeChange();
    checkLists(items, scores);
    const isShort = items.length <= Math.max(2 * this.most, CHUNK);
    if (isShort) {
      const checked = checkItems(this.u32Items, items);
      this.admitAll(checked, this.scoresFor(checked, scores));
      return;
    }
    const usesKernel = this.engine === "wasm" && this.most > 0;
    const [indices, best] = usesKernel
      ? this.selectInWasm(items, scores)
      : this.select(items, scores);
    this.admitAll(
      checkItems(
        this.u32Items,
        Array.from(indices, (index) => items[index]),
      ),
      best,
    );
  }

  /** The item that would fall out next, or `undefined` if there is none. O(1). */
  peekWorst(): Item | undefined {
    return this.size === 0 ? undefined : this.table.get(this.core.peek());
  }

  /** Removes the worst entry and gives its item, or `undefined` if there is none. O(log N). */
  popWorst(): Item | undefined {
    this.beforeChange();
    if (this.size === 0) return undefined;
    const item = this.table.release(this.core.pop());
    this.setBar();
    return item;
  }

  /** Changes the limit, and drops the worst entries if they no longer fit. O(log N) for each. */
  resize(limit: number): void {
    this.beforeChange();
    const excess = Math.max(0, this.size - checkCount("limit", limit));
    for (const id of this.core.popMany(excess).ids) this.table.release(id);
    this.most = limit;
    this.setBar();
  }

  /** The same as `entries()`. */
  [Symbol.iterator](): IterableIterator<Entry<Item, Score>> {
    return this.entries();
  }

  /** Every `[item, score]`, best first. Takes nothing out. O(N log N). */
  entries(): IterableIterator<Entry<Item, Score>> {
    return this.watched(this.bestFirst());
  }

  /** Every item, best first. O(N log N). */
  items(): IterableIterator<Item> {
    return this.watched(this.bestFirst().map(([item]) => item));
  }

  /** Every score, best first. O(N log N). */
  scores(): IterableIterator<Score> {
    return this.watched(this.bestFirst().map(([, score]) => score));
  }

  /** Removes every entry. O(N). */
  clear(): void {
    this.beforeChange();
    this.core.clear();
    this.table.clear();
    this.setBar();
  }

  /** An independent copy. O(N). */
  clone(): this {
    const { maxSize: _, ...options } = this.settings;
    const copy = this.sibling(TopN, this.limit, options);
    copy.core.copyFrom(this.core);
    copy.table.copyFrom(this.table);
    copy.setBar();
    return copy;
  }

  /** The entries, best first, for logs. It is not a snapshot. */
  toJSON(): unknown {
    return encodeValue(this.bestFirst());
  }

  protected release(): void {
    this.core.dispose();
    this.core = disposedPart();
    this.table = disposedPart();
  }

  protected preview(): [shown: unknown, hidden: number] {
    return [this.bestFirst().slice(0, ENTRIES_LOGGED), this.size - ENTRIES_LOGGED];
  }

  private pushAny(item: Item, score: Score | undefined): Item | undefined {
    const fallen = this.admit(item, this.beforeWrite(item, score));
    this.afterWrite();
    this.setBar();
    return fallen;
  }

  private bestFirst(): Entry<Item, Score>[] {
    const { ids, scores } = this.core.leading(this.size);
    return Array.from(
      ids,
      (id, index): Entry<Item, Score> => [this.table.get(id), scores[index]],
    ).reverse();
  }

  private setBar(): void {
    const threshold = this.scoreType > ScoreType.F64 ? undefined : this.threshold;
    this.bar = threshold === undefined ? Number.NaN : (threshold as number) * this.sign;
  }

  private admit(item: Item, score: Score, undo?: (() => void)[]): Item | undefined {
    const { core, table } = this;
    if (core.size < this.most) {
      const id = table.add(item);
      try {
        core.push(id, score);
      } catch (error) {
        table.release(id);
        throw error;
      }
      undo?.push(() => table.release(id));
      return undefined;
    }
    if (core.size === 0 || !this.isAhead(score, core.peekScore())) return item;
    // The winner takes over the worst entry's id, so one sift does it.
    const id = core.peek();
    const fallen = table.get(id);
    core.push(id, score);
    table.replace(id, item);
    undo?.push(() => table.replace(id, fallen));
    return fallen;
  }

  private admitAll(items: Column<Item>, scores: Column<Score>): void {
    makeRoom(this.core, Math.min(this.most, this.size + items.length));
    // Only a comparator can fail from here on, and the engine undoes just its own part.
    const undo: (() => void)[] | undefined = this.settings.compare && [];
    try {
      this.core.atomically(() => {
        for (let index = 0; index < items.length; index++)
          this.admit(items[index], scores[index], undo);
      });
    } catch (error) {
      for (const step of undo?.reverse() ?? []) step();
      throw error;
    }
    if (items.length > 0) this.afterWrite();
    this.setBar();
  }

  /** The checked scores of the chunk that begins at `start`. */
  private chunk(
    items: ArrayLike<Item>,
    scores: ArrayLike<Score> | undefined,
    start: number,
  ): Column<Score> {
    const checked = checkItems(this.u32Items, chunkOf(items, start), start);
    return this.scoresFor(checked, scores && chunkOf(scores, start), start);
  }

  private select(items: ArrayLike<Item>, scores: ArrayLike<Score> | undefined): Winners<Score> {
    const { order, scores: scoresOption, compare } = this.settings;
    const options = {
      order,
      scores: scoresOption,
      compare: compare && this.ascending,
      engine: "js",
    };
    const best = new TopN<number, Score>(this.most, options);
    for (let start = 0; start < items.length; start += CHUNK) {
      const chunk = this.chunk(items, scores, start);
      for (let index = 0; index < chunk.length; index++) best.push(start + index, chunk[index]);
    }
    const winners = best.bestFirst();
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
      (this.u32Items ? items instanceof Uint32Array : ArrayBuffer.isView(items));
    const selection = new Selection<Score>(this.scoreType, this.settings.order, this.most);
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

/** The overloads make types follow the options. */
export interface TopNConstructor {
  new <Item = number>(
    limit: number,
    options: TopNOptions<Item, bigint> & { items: "u32" } & { scores: "i64" },
  ): TopN<Item, bigint>;
  new <Item = number, Score = number>(
    limit: number,
    options: TopNOptions<Item, Score> & { items: "u32" },
  ): TopN<Item, Score>;
  new <Item = unknown>(
    limit: number,
    options: TopNOptions<Item, bigint> & { scores: "i64" },
  ): TopN<Item, bigint>;
  new <Item = unknown, Score = number>(
    limit: number,
    options?: TopNOptions<Item, Score>,
  ): TopN<Item, Score>;
}

/**
 * Keeps the `limit` entries of a stream that would pop first. On a tie the earlier one stays.
 *
 * @example
 * const slowest = new TopN<string>(10);
 * slowest.push("/search", 480);
 * [...slowest]; // [["/search", 480]]
 */
const TypedTopN = TopN as unknown as TopNConstructor;
type TypedTopN<Item = unknown, Score = number> = TopN<Item, Score>;

export { TypedTopN as TopN };
