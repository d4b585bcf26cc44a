import { checkCapacity, makeRoom } from "../engine/capacity.ts";
import type { Columns, KeyedEngine } from "../engine/engine.ts";
import { pushBatch } from "../engine/push-batch.ts";
import { type Column, newColumn } from "../engine/score-type.ts";
import { badArgument, checkCount, checkFunction, checkIterable, SnapshotError } from "../errors.ts";
import { readBytes } from "../snapshot/bytes.ts";
import { readJson } from "../snapshot/json.ts";
import { restoredOptions, type Snapshot } from "../snapshot/snapshot.ts";
import { checkItems, checkLists, checkScore } from "./checks.ts";
import { checkOptionNames, QUEUE_OPTIONS } from "./options.ts";
import { checkQueue, type ItemColumns, ReadableQueue } from "./readable-queue.ts";
import type { Batch, Entry } from "./types.ts";

type AnyQueue = BaseQueue<unknown, unknown>;
type AnyQueueClass = new (options?: object) => AnyQueue;

/**
 * The changes that every heap and queue offers. `size`, `push`, `pop` and `peekScore` are written
 * out in the subclasses instead, so that V8 optimises each for the engines that it alone meets.
 */
export abstract class BaseQueue<Item, Score> extends ReadableQueue<Item, Score> {
  static from(this: AnyQueueClass, entries: Iterable<unknown>, options?: object): unknown {
    const queue = new this(options);
    const { items, scores } = splitEntries(entries, (item) => queue.defaultScore(item));
    queue.pushMany(items, scores);
    return queue;
  }

  static fromJSON(this: AnyQueueClass, value: unknown, options?: object): unknown {
    return BaseQueue.restore(this, readJson(value), options);
  }

  static fromBytes(this: AnyQueueClass, bytes: unknown, options?: object): unknown {
    return BaseQueue.restore(this, readBytes(bytes), options);
  }

  private static restore(Queue: AnyQueueClass, snapshot: Snapshot, options: object = {}): AnyQueue {
    checkOptionNames(options, QUEUE_OPTIONS);
    const queue = new Queue(restoredOptions(snapshot, options));
    let entries: ItemColumns<unknown, unknown>;
    try {
      entries = queue.checkBatch(snapshot.items, snapshot.scores);
    } catch (cause) {
      throw new SnapshotError(`The snapshot is damaged: ${(cause as Error).message}`, { cause });
    }
    const misplaced = queue.firstOutOfOrder(entries.scores);
    if (misplaced > 0)
      throw new SnapshotError(`The snapshot is out of order at entry ${misplaced}`);
    queue.pushChecked(entries);
    if (queue.size === entries.items.length) return queue;
    throw new SnapshotError("The snapshot repeats an item, which only a heap allows");
  }

  abstract push(item: Item, score?: Score): Score | undefined;

  abstract pop(): Item | undefined;

  /** As `push`, but gives `false` where that would throw `QueueFullError`. */
  tryPush(item: Item, score?: Score): boolean {
    const checked = this.beforeWrite(item, score);
    if (this.size === this.settings.maxSize && this.lookUp(item) === undefined) return false;
    this.push(item, checked);
    return true;
  }

  /** Removes the first entry and gives `[item, score]`, or `undefined` if the queue is empty. */
  popEntry(): Entry<Item, Score> | undefined {
    const score = this.peekScore();
    const item = this.pop();
    return score === undefined ? undefined : [item as Item, score];
  }

  /** Pushes, then pops, and gives that entry. It works on a full queue too. O(log n). */
  pushPop(item: Item, score?: Score): Entry<Item, Score> {
    const checked = this.beforeWrite(item, score);
    const { core } = this;
    if (this.lookUp(item) !== undefined) {
      const [id, firstScore] = core.atomically(() => {
        core.push(this.table?.find(item) ?? (item as number), checked);
        const firstScore = core.peekScore();
        return [core.pop(), firstScore] as const;
      });
      return [this.take(id), firstScore];
    }
    if (core.size === 0 || this.isAhead(checked, core.peekScore())) return [item, checked];
    return this.replaceTop(item, checked) as Entry<Item, Score>;
  }

  /** Pops, then pushes, and gives the popped entry, or `undefined` if there was none. O(log n). */
  replaceTop(item: Item, score?: Score): Entry<Item, Score> | undefined {
    const checked = this.beforeWrite(item, score);
    const { core, table } = this;
    const first = this.peekEntry();
    if (first === undefined) {
      this.push(item, checked);
      return undefined;
    }
    const firstId = core.peek();
    // A newcomer takes over the id that is leaving, so it needs no more room anywhere.
    const knownId = table === undefined ? (item as number) : table.find(item);
    core.atomically(() => {
      core.pop();
      core.push(knownId ?? firstId, checked);
    });
    if (knownId === undefined) table?.replace(firstId, item);
    else if (knownId !== firstId) table?.release(firstId);
    this.afterWrite();
    return first;
  }

  /** As `push` for each item in order, but all or nothing. O(n) into an empty queue. */
  pushMany(items: ArrayLike<Item>, scores?: ArrayLike<Score>): void {
    this.beforeChange();
    this.pushChecked(this.checkBatch(items, scores));
    if (items.length > 0) this.afterWrite();
  }

  /** Pops up to `count` entries, in order. O(count log n). */
  popMany(count: number): Batch<Item, Score> {
    this.beforeChange();
    return this.takeAll(this.core.popMany(Math.min(checkCount("count", count), this.size)));
  }

  /** Pops every entry at or ahead of `score`, in order. O(log n) for each. */
  popUntil(score: Score): Batch<Item, Score> {
    this.beforeChange();
    checkScore(this.scoreType, score);
    return this.popWhile(this.core, (first) => !this.isAhead(score, first));
  }

  /** Pushes all of `other` in its pop order, and empties it. O(m log m) for its m entries. */
  append(other: BaseQueue<Item, Score>): void {
    this.beforeChange();
    checkQueue(other);
    if (other === this) throw new TypeError("other must be another queue, but is this one");
    other.beforeChange();
    const { items, scores } = other.sorted();
    other.callBack(() => this.pushMany(items, scores));
    other.clear();
  }

  /** Pops entries as it goes. The loop may push, and leaving it early keeps the rest. */
  drain(): IterableIterator<Entry<Item, Score>> {
    this.beforeChange();
    return popAll(this);
  }

  /** Keeps only the entries that `keep` accepts. O(n log n). */
  retain(keep: (item: Item, score: Score) => boolean): void {
    const { ids, scores } = this.beforeRewrite("keep", keep);
    const isKept = this.callBack(() =>
      Array.from(ids, (id, index) => keep(this.itemOf(id), scores[index])),
    );
    const filter = <Value>(column: Column<Value>): Column<Value> =>
      (column as Value[]).filter((_value, index) => isKept[index]);
    this.replaceAll({ ids: filter(ids) as Uint32Array, scores: filter(scores) });
    for (const [index, id] of ids.entries()) if (!isKept[index]) this.take(id);
  }

  /** Rewrites every score. Entries that tie afterwards keep the order they had. O(n log n). */
  rescore(newScore: (item: Item, score: Score) => Score): void {
    const { ids, scores } = this.beforeRewrite("newScore", newScore);
    this.callBack(() => {
      for (let index = 0; index < ids.length; index++) {
        const score = newScore(this.itemOf(ids[index]), scores[index]);
        scores[index] = checkScore(this.scoreType, score, "score from rescore");
      }
    });
    this.replaceAll({ ids, scores });
  }

  /** Makes room for `additional` more entries, up to `maxSize`. O(n) if it has to grow. */
  reserve(additional: number): void {
    this.beforeChange();
    const needed = this.size + checkCount("additional", additional);
    const { keyed, maxSize } = this.core.settings;
    makeRoom(this.core, checkCapacity("size plus additional", Math.min(needed, maxSize), keyed));
  }

  /** Gives back the room beyond the size, or beyond `minCapacity`. O(n log n). */
  shrinkToFit(minCapacity: number = 0): void {
    this.beforeChange();
    const capacity = Math.max(this.size, checkCount("minCapacity", minCapacity));
    const { table } = this;
    if (table !== undefined) {
      // Number the items afresh, so that the table can shrink too.
      const { items, scores } = this.sorted();
      this.replaceAll({ ids: Uint32Array.from(items, (_item, index) => index), scores });
      table.shrink();
      for (const item of items) table.add(item);
    }
    if (capacity < this.capacity) this.core.resize(capacity);
  }

  /** Removes every entry and keeps the capacity. O(n) at most. */
  clear(): void {
    this.beforeChange();
    this.core.clear();
    this.table?.clear();
  }

  /** An independent queue with the same options, entries and order. O(capacity). */
  clone(): this {
    const copy = this.emptyCopy({ ...this.settings, capacity: 0 });
    copy.core.copyFrom(this.core);
    if (this.table !== undefined) copy.table?.copyFrom(this.table);
    return copy;
  }

  protected abstract emptyCopy(options: object): this;

  /** The score of a checked item, in a class that can find its items. */
  protected lookUp(_item: Item): Score | undefined {
    return undefined;
  }

  /** Adds a checked entry whose item has no id yet. */
  protected insert(item: Item, score: Score): undefined {
    const id = this.table === undefined ? (item as number) : this.table.add(item);
    try {
      this.core.push(id, score);
    } catch (error) {
      this.take(id);
      throw error;
    }
    this.afterWrite();
  }

  protected popAny(): Item | undefined {
    this.beforeChange();
    return this.core.size === 0 ? undefined : this.take(this.core.pop());
  }

  protected peekAnyScore(): Score | undefined {
    return this.core.size === 0 ? undefined : this.core.peekScore();
  }

  /** The item of an id that has left the engine. */
  protected take(id: number): Item {
    return this.table === undefined ? (id as Item) : this.table.release(id);
  }

  protected popWhile(
    end: KeyedEngine<Score>,
    isDue: (score: Score) => boolean,
  ): Batch<Item, Score> {
    const ids: number[] = [];
    const popped: Score[] = [];
    end.atomically(() => {
      while (end.size > 0 && isDue(end.peekScore())) {
        popped.push(end.peekScore());
        ids.push(end.pop());
      }
    });
    const scores = newColumn<Score>(this.scoreType, ids.length);
    for (let index = 0; index < ids.length; index++) scores[index] = popped[index];
    return this.takeAll({ ids: new Uint32Array(ids), scores });
  }

  private takeAll(popped: Columns<Score>): Batch<Item, Score> {
    const batch = this.withItems(popped);
    if (this.table !== undefined) for (const id of popped.ids) this.table.release(id);
    return batch as Batch<Item, Score>;
  }

  private beforeRewrite(name: string, callback: unknown): Columns<Score> {
    this.beforeChange();
    checkFunction(name, callback);
    return this.core.leading(this.size);
  }

  /** The entries are no more than there were, so no allocation can fail. */
  private replaceAll(entries: Columns<Score>): void {
    this.core.atomically(() => {
      this.core.clear();
      this.core.pushMany(entries);
    });
    this.afterWrite();
  }

  private checkBatch(items: ArrayLike<Item>, scores?: ArrayLike<Score>): ItemColumns<Item, Score> {
    checkLists(items, scores);
    const checked = checkItems(this.u32Items, items);
    return { items: checked, scores: this.scoresFor(checked, scores) };
  }

  private pushChecked({ items, scores }: ItemColumns<Item, Score>): void {
    const { core, table } = this;
    if (table === undefined) {
      pushBatch(core, { ids: items as unknown as Uint32Array, scores });
      return;
    }
    const ids = new Uint32Array(items.length);
    const added: number[] = [];
    try {
      for (let index = 0; index < ids.length; index++) {
        const known = table.find(items[index]);
        ids[index] = known ?? table.add(items[index]);
        if (known === undefined) added.push(ids[index]);
      }
      makeRoom(core, core.size + added.length);
      core.pushMany({ ids, scores });
    } catch (error) {
      for (const id of added) table.release(id);
      throw error;
    }
  }

  private firstOutOfOrder(scores: Column<Score>): number {
    for (let index = 1; index < scores.length; index++) {
      if (this.isAhead(scores[index], scores[index - 1])) return index;
    }
    return 0;
  }
}

function* popAll<Item, Score>(queue: BaseQueue<Item, Score>): Generator<Entry<Item, Score>> {
  while (queue.size > 0) yield queue.popEntry() as Entry<Item, Score>;
}

function splitEntries(
  entries: Iterable<unknown>,
  defaultScore: (item: unknown) => unknown,
): { items: unknown[]; scores: unknown[] } {
  checkIterable("entries", entries);
  const items: unknown[] = [];
  const scores: unknown[] = [];
  for (const entry of entries) {
    if (!Array.isArray(entry) || entry.length === 0 || entry.length > 2) {
      throw badArgument(`entries[${items.length}]`, entry, "an [item, score] pair");
    }
    items.push(entry[0]);
    scores.push(entry[1] === undefined ? defaultScore(entry[0]) : entry[1]);
  }
  return { items, scores };
}
