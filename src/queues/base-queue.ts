import { badArgument, checkIterable } from "../api/errors.ts";
import { findImplementation, implementationOf } from "../api/public-class.ts";
import * as bulk from "../core/bulk.ts";
import { isList } from "../core/checks.ts";
import { inPopOrder, pairs } from "../core/iterate.ts";
import { QueueCore } from "../core/queue-core.ts";
import { QUEUE_OPTIONS } from "../core/settings.ts";
import type { Batch, Entry, Loose } from "../core/types.ts";
import { readBytes, writeBytes } from "../snapshot/bytes.ts";
import { type JsonSnapshot, readJson, writeJson } from "../snapshot/json.ts";
import { Collection } from "./collection.ts";
import { fromSnapshot } from "./from-snapshot.ts";

type AnyQueue = BaseQueue<unknown, unknown>;
type AnyQueueClass = new (options?: object) => AnyQueue;

/**
 * What every heap and queue offers. The hot calls are written out in the subclasses, so that V8
 * optimises each for the core that it alone meets. `Items` is the kind of list that holds items.
 */
export abstract class BaseQueue<Item, Score, Items = Loose> extends Collection {
  static from(this: AnyQueueClass, entries: Iterable<unknown>, options?: object): unknown {
    const queue = new this(options);
    checkIterable("entries", entries);
    const items: unknown[] = [];
    const scores: unknown[] = [];
    for (const entry of entries) {
      if (!Array.isArray(entry) || entry.length === 0 || entry.length > 2) {
        const allowed = "an [item, score] pair (for bare items, call fromItems)";
        throw badArgument(`entries[${items.length}]`, entry, allowed);
      }
      items.push(entry[0]);
      scores.push(
        entry[1] === undefined ? coreOf(queue).beforeWrite(entry[0], undefined) : entry[1],
      );
    }
    queue.pushMany(items, scores);
    return queue;
  }

  static fromItems(this: AnyQueueClass, items: Iterable<unknown>, options?: object): unknown {
    const queue = new this(options);
    if (typeof items !== "string") checkIterable("items", items);
    queue.pushMany(isList(items) ? items : [...items]);
    return queue;
  }

  static fromJSON(this: AnyQueueClass, value: unknown, options: object = {}): unknown {
    return fromSnapshot(this, readJson(value), options, [...QUEUE_OPTIONS, "revive"]);
  }

  static fromBytes(this: AnyQueueClass, bytes: unknown, options: object = {}): unknown {
    return fromSnapshot(this, readBytes(bytes), options, QUEUE_OPTIONS);
  }

  /** Gives the previous score, a handle or nothing, depending on the class. */
  abstract push(item: Item, score?: Score): Loose;

  abstract pop(): Item | undefined;

  /** The first item, or `undefined` if the queue is empty. */
  abstract peek(): Item | undefined;

  /** The first entry's score, or `undefined` if the queue is empty. */
  abstract peekScore(): Score | undefined;

  /** How many entries fit before the queue has to grow. */
  get capacity(): number {
    const core = coreOf(this);
    return Math.max(core.engine.capacity, core.promised);
  }

  /** The first `[item, score]`, or `undefined` if the queue is empty. */
  peekEntry(): Entry<Item, Score> | undefined {
    return coreOf(this).peekEntry();
  }

  /** Removes the first entry and gives `[item, score]`, or `undefined` if the queue is empty. */
  popEntry(): Entry<Item, Score> | undefined {
    const score = this.peekScore();
    const item = this.pop();
    return score === undefined ? undefined : [item as Item, score];
  }

  /** As `push`, but gives `false` where that would throw `QueueFullError`. */
  tryPush(item: Item, score?: Score): boolean {
    const core = coreOf(this);
    const checked = core.beforeWrite(item, score);
    if (core.isFullFor(item)) return false;
    this.push(item, checked);
    return true;
  }

  /** Pushes, then pops, and gives that entry. It works on a full queue too. O(log n). */
  pushPop(item: Item, score?: Score): Entry<Item, Score> {
    const core = coreOf(this);
    const checked = core.beforeWrite(item, score);
    return core.pushPop(item, checked) ?? (this.replaceTop(item, checked) as Entry<Item, Score>);
  }

  /** Pops, then pushes, and gives the popped entry, or `undefined` if there was none. O(log n). */
  replaceTop(item: Item, score?: Score): Entry<Item, Score> | undefined {
    const core = coreOf(this);
    const checked = core.beforeWrite(item, score);
    const first = this.peekEntry();
    if (core.size === 0) this.push(item, checked);
    else core.replaceTop(item, checked);
    return first;
  }

  /** As `push` for each item in order, but all or nothing. */
  pushMany(items: ArrayLike<Item>, scores?: ArrayLike<Score>): void {
    const core = coreOf(this);
    core.pushBatch(core.checkBatch(items, scores));
  }

  /** Pops up to `count` entries, in order. O(count log n). */
  popMany(count: number): Batch<Item, Score, Items> {
    return bulk.popMany(coreOf(this), count) as Batch<Item, Score, Items>;
  }

  /** Pops every entry at or ahead of `score`, in order. O(log n) for each. */
  popUntil(score: Score): Batch<Item, Score, Items> {
    return bulk.popUntil(coreOf(this), score) as Batch<Item, Score, Items>;
  }

  /** Pushes all of `other` in its pop order, and empties it. O(m log m) for its m entries. */
  append(other: BaseQueue<Item, Score>): void {
    coreOf(this).beforeChange();
    const source = coreOfOther(other);
    if (source === coreOf(this))
      throw new TypeError("other must be another queue, but is this one");
    source.beforeChange();
    const { items, scores } = coreOf(this).guarded(() => source.leading(source.size));
    source.guarded(() => this.pushMany(items, scores));
    other.clear();
  }

  /** Pops entries as it goes. The loop may push, and leaving it early keeps the rest. */
  drain(): IterableIterator<Entry<Item, Score>> {
    coreOf(this).beforeChange();
    return popWhile(this, () => this.size > 0);
  }

  /**
   * As `drain`, but it stops before the first entry past `score`, which stays in the queue.
   *
   * @example for (const [run, time] of events.drainUntil(100)) run(time);
   */
  drainUntil(score: Score): IterableIterator<Entry<Item, Score>> {
    const isDue = bulk.dueBy(coreOf(this), score);
    // Through the public method, since a subclass may drop cancelled entries when it is peeked at.
    return popWhile(this, () => isDue(this.peekScore()));
  }

  /** Keeps only the entries that `keep` accepts. O(n log n). */
  retain(keep: (item: Item, score: Score) => boolean): void {
    bulk.retain(coreOf(this), keep);
  }

  /** Rewrites every score. Entries that tie afterwards keep the order they had. O(n log n). */
  rescore(newScore: (item: Item, score: Score) => Score): void {
    bulk.rescore(coreOf(this), newScore);
  }

  /** Makes room for `additional` more entries, up to `maxSize`. */
  reserve(additional: number): void {
    coreOf(this).reserve(additional);
  }

  /** Gives back the room beyond the size, or beyond `minCapacity`. O(n log n). */
  shrinkToFit(minCapacity: number = 0): void {
    coreOf(this).shrinkToFit(minCapacity);
  }

  /** Removes every entry and keeps the capacity. O(n) at most. */
  clear(): void {
    coreOf(this).clear();
  }

  /** The same as `entries()`. */
  [Symbol.iterator](): IterableIterator<Entry<Item, Score>> {
    return this.entries();
  }

  /** Every `[item, score]` in pop order, sorted only as far as it is read. Takes nothing out. */
  entries(): IterableIterator<Entry<Item, Score>> {
    return coreOf(this).watched(inPopOrder(coreOf(this), (item, score) => [item, score]));
  }

  /** Every item in pop order, sorted only as far as it is read. */
  items(): IterableIterator<Item> {
    return coreOf(this).watched(inPopOrder(coreOf(this), (item) => item));
  }

  /** Every score in pop order, sorted only as far as it is read. */
  scores(): IterableIterator<Score> {
    return coreOf(this).watched(inPopOrder(coreOf(this), (_item, score) => score));
  }

  /** Every `[item, score]` in no particular order. O(n). */
  unordered(): IterableIterator<Entry<Item, Score>> {
    return coreOf(this).watched(pairs(coreOf(this).unordered()));
  }

  /** How many entries have this score. O(n). */
  count(score: Score): number {
    return bulk.count(coreOf(this), score);
  }

  /** Whether `other` has the same entries in the same pop order. O(n log n). */
  equals(other: BaseQueue<Item, Score>): boolean {
    return bulk.equals(coreOf(this), coreOfOther(other));
  }

  /** A snapshot for `JSON.stringify`, which `fromJSON` restores. O(n log n). */
  toJSON(): JsonSnapshot {
    return writeJson(coreOf(this).snapshot());
  }

  /** A checksummed snapshot, which `fromBytes` restores. Needs `items: "u32"`. O(n log n). */
  toBytes(): Uint8Array {
    const { items, compare } = coreOf(this).settings;
    if (items !== "u32" || compare !== undefined) {
      throw new TypeError('toBytes needs items: "u32" and no compare; use toJSON');
    }
    return writeBytes(coreOf(this).snapshot());
  }
}

function coreOf<Item, Score>(instance: BaseQueue<Item, Score>): QueueCore<Item, Score> {
  return implementationOf(instance);
}

function coreOfOther<Item, Score>(other: BaseQueue<Item, Score>): QueueCore<Item, Score> {
  const core = findImplementation(other);
  if (core instanceof QueueCore) return core;
  if (typeof (other as Partial<AnyQueue> | undefined)?.popUntil !== "function") {
    throw badArgument("other", other, "a heap or a queue");
  }
  throw new TypeError(
    "other is a queue from another copy of wasm-pqueue. Load one copy (npm dedupe), or convert it with from(other, options)",
  );
}

function* popWhile<Item, Score>(
  queue: BaseQueue<Item, Score>,
  isDue: () => boolean,
): Generator<Entry<Item, Score>> {
  while (isDue()) yield queue.popEntry() as Entry<Item, Score>;
}
