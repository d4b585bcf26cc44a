import { createKeyedEngine } from "../engine/create.ts";
import type { KeyedEngine } from "../engine/engine.ts";
import { type Column, hasNumbers, oppositeOf, ScoreType } from "../engine/score-type.ts";
import { CHUNK, Selection } from "../engine/wasm/selection.ts";
import { checkCount } from "../errors.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import type { Entry } from "../queues/types.ts";
import { checkCapacity, growFor, Limit } from "./capacity.ts";
import { checkItems, checkLists, isNativeColumn } from "./checks.ts";
import { Core, disposedPart, ENTRIES_LOGGED, State } from "./core.ts";
import type { Settings } from "./settings.ts";

type Winners<Score> = [indices: Column<number>, scores: Column<Score>];

/** Behind `TopN`. */
export class TopCore<Item, Score> extends Core<Item, Score> {
  limit: number;
  /** The worst entry is first, and of equals the latest. */
  private engine: KeyedEngine<Score>;
  private table: SlotTable<Item> = new SlotTable();
  /** A number times `sign` loses if it is at least `bar`. NaN when that test cannot be used. */
  private bar: number = Number.NaN;
  private readonly sign: number;

  constructor(settings: Settings<Item, Score>, limit: number, original?: TopCore<Item, Score>) {
    super(settings, original);
    this.limit = checkCount("limit", limit);
    this.sign = settings.order === "max" ? -1 : 1;
    const capacity = original === undefined ? settings.capacity : 0;
    this.engine = this.createEngine(checkCapacity("capacity", capacity, Limit.Keyed));
    this.table.reserve(capacity);
    if (original === undefined) return;
    this.engine.copyFrom(original.engine);
    this.table.copyFrom(original.table);
    this.bar = original.bar;
  }

  get size(): number {
    return this.engine.size;
  }

  get threshold(): Score | undefined {
    const { size } = this.engine;
    return size === this.limit && size > 0 ? this.engine.peekScore() : undefined;
  }

  push(item: Item, score: Score | undefined): Item | undefined {
    const loses =
      typeof score === "number" &&
      score * this.sign >= this.bar &&
      this.state === State.Open &&
      this.isItem(item) &&
      (this.scoreType === ScoreType.F64 || score >>> 0 === score);
    return loses ? item : outOfLine(this.pushAny, this, item, score);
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

  peekWorst(): Item | undefined {
    return this.size === 0 ? undefined : this.table.get(this.engine.peek());
  }

  popWorst(): Item | undefined {
    this.beforeChange();
    if (this.size === 0) return undefined;
    const item = this.table.release(this.guarded(() => this.engine.pop()));
    this.setBar();
    return item;
  }

  resize(limit: number): void {
    this.beforeChange();
    const excess = Math.max(0, this.size - checkCount("limit", limit));
    for (const id of this.guarded(() => this.engine.popMany(excess)).ids) this.table.release(id);
    this.limit = limit;
    this.setBar();
  }

  bestFirst(): Entry<Item, Score>[] {
    const { ids, scores } = this.guarded(() => this.engine.leading(this.size));
    return Array.from(
      ids,
      (id, index): Entry<Item, Score> => [this.table.get(id), scores[index]],
    ).reverse();
  }

  clear(): void {
    this.beforeChange();
    this.engine.clear();
    this.table.clear();
    this.setBar();
  }

  clone(): TopCore<Item, Score> {
    this.checkUsable();
    return new TopCore(this.settings, this.limit, this);
  }

  preview(): [shown: unknown, hidden: number] {
    return [this.bestFirst().slice(0, ENTRIES_LOGGED), this.size - ENTRIES_LOGGED];
  }

  protected renewEngines(): void {
    const fresh = this.createEngine(this.engine.capacity);
    fresh.pushMany(this.engine.unordered());
    this.engine = fresh;
  }

  protected release(): void {
    this.engine.dispose();
    this.engine = disposedPart();
    this.table = disposedPart();
  }

  private createEngine(capacity: number): KeyedEngine<Score> {
    const { scoreType, order, compare } = this.settings;
    return createKeyedEngine(this, capacity, {
      scoreType,
      order: oppositeOf(order),
      lifo: true,
      compare,
    });
  }

  private makeRoom(additional: number): void {
    const needed = Math.min(this.limit, this.size + additional);
    this.moveIfDue(needed);
    growFor(this.engine, needed, Limit.Keyed);
  }

  private pushAny(item: Item, score: Score | undefined): Item | undefined {
    const checked = this.beforeWrite(item, score);
    if (this.loses(checked)) return item;
    this.makeRoom(1);
    this.state = State.InCallback;
    try {
      const fallen = this.admit(item, checked);
      this.afterWrite();
      this.setBar();
      return fallen;
    } finally {
      this.state = State.Open;
    }
  }

  private admitAll(items: Column<Item>, scores: Column<Score>): void {
    this.makeRoom(items.length);
    let admitted = 0;
    this.atomically(() => {
      for (let index = 0; index < items.length; index++) {
        if (this.loses(scores[index])) continue;
        this.admit(items[index], scores[index]);
        admitted++;
      }
    });
    this.afterWrites(admitted);
    this.setBar();
  }

  private loses(score: Score): boolean {
    const { size } = this.engine;
    return size === this.limit && (size === 0 || !this.isAhead(score, this.engine.peekScore()));
  }

  /** Takes in an entry that does not lose, and gives the item that fell out. */
  private admit(item: Item, score: Score): Item | undefined {
    const { engine, table } = this;
    if (engine.size < this.limit) {
      this.insert(item, score);
      return undefined;
    }
    // The winner takes over the worst entry's id, so one sift does it.
    const id = engine.peek();
    const fallen = table.get(id);
    engine.rewrite(id, score);
    table.replace(id, item);
    this.undo?.steps?.push(table.replace.bind(table, id, fallen));
    return fallen;
  }

  private insert(item: Item, score: Score): void {
    const { table } = this;
    const id = table.add(item);
    try {
      this.engine.push(id, score);
    } catch (error) {
      table.release(id);
      throw error;
    }
    this.undo?.steps?.push(table.release.bind(table, id));
  }

  private setBar(): void {
    const threshold = hasNumbers(this.scoreType) ? this.threshold : undefined;
    this.bar = threshold === undefined ? Number.NaN : (threshold as number) * this.sign;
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
    const best = new TopCore<number, Score>(
      { ...this.settings, scoreOf: undefined, capacity: 0, engine: "js" },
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
    const selection = new Selection<Score>(this.scoreType, this.settings.order, this.limit);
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
