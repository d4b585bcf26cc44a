import type { Columns, KeyedEngine } from "../engine/engine.ts";
import type { Column } from "../engine/score-type.ts";
import { badArgument } from "../errors.ts";
import type { SlotTable } from "../items/slot-table.ts";
import { writeBytes } from "../snapshot/bytes.ts";
import { type JsonSnapshot, writeJson } from "../snapshot/json.ts";
import { checkScore } from "./checks.ts";
import { Collection, disposedPart, ENTRIES_LOGGED } from "./collection.ts";
import type { Entry } from "./types.ts";

/** Entries as two lists of one length. */
export interface ItemColumns<Item, Score> {
  readonly items: Column<Item>;
  readonly scores: Column<Score>;
}

/** The members of a heap or queue that leave it as it is. */
export abstract class ReadableQueue<Item, Score> extends Collection<Item, Score> {
  protected core!: KeyedEngine<Score>;
  /** Absent when items are their own ids. */
  protected table: SlotTable<Item> | undefined = undefined;

  /** How many entries fit before the queue has to grow. */
  get capacity(): number {
    return this.core.capacity;
  }

  /** The first item, or `undefined` if the queue is empty. */
  peek(): Item | undefined {
    return this.core.size === 0 ? undefined : this.itemOf(this.core.peek());
  }

  /** The first entry's score, or `undefined` if the queue is empty. */
  abstract peekScore(): Score | undefined;

  /** The first `[item, score]`, or `undefined` if the queue is empty. */
  peekEntry(): Entry<Item, Score> | undefined {
    return this.peekEntryOf(this.core);
  }

  /** The same as `entries()`. */
  [Symbol.iterator](): IterableIterator<Entry<Item, Score>> {
    return this.entries();
  }

  /** Every `[item, score]` in pop order, sorted only as far as it is read. Takes nothing out. */
  entries(): IterableIterator<Entry<Item, Score>> {
    return this.watched(this.inOrder((id, score) => [this.itemOf(id), score]));
  }

  /** Every item in pop order, sorted only as far as it is read. */
  items(): IterableIterator<Item> {
    return this.watched(this.inOrder((id) => this.itemOf(id)));
  }

  /** Every score in pop order, sorted only as far as it is read. */
  scores(): IterableIterator<Score> {
    return this.watched(this.inOrder((_id, score) => score));
  }

  /** Every `[item, score]` in no particular order. O(n). */
  unordered(): IterableIterator<Entry<Item, Score>> {
    return this.watched(this.pairs(this.core.unordered()));
  }

  /** How many entries have this score. O(n). */
  count(score: Score): number {
    const { scores } = this.core.unordered();
    checkScore(this.scoreType, score);
    let count = 0;
    for (let index = 0; index < scores.length; index++) {
      if (this.ascending(scores[index], score) === 0) count++;
    }
    return count;
  }

  /** Whether `other` has the same entries in the same pop order. O(n log n). */
  equals(other: ReadableQueue<Item, Score>): boolean {
    checkQueue(other);
    if (this.size !== other.size) return false;
    const mine = this.sorted();
    const theirs = other.sorted();
    const bothCompare = this.settings.compare !== undefined && other.settings.compare !== undefined;
    for (let index = 0; index < this.size; index++) {
      const [item, theirItem] = [mine.items[index], theirs.items[index]];
      if (item !== theirItem && !Object.is(item, theirItem)) return false;
      const [score, theirScore] = [mine.scores[index], theirs.scores[index]];
      if (bothCompare ? this.ascending(score, theirScore) !== 0 : score !== theirScore)
        return false;
    }
    return true;
  }

  /** A snapshot for `JSON.stringify`, which `fromJSON` restores. O(n log n). */
  toJSON(): JsonSnapshot {
    return writeJson({ options: this.settings, ...this.sorted() });
  }

  /** A checksummed snapshot, which `fromBytes` restores. Needs `items: "u32"`. O(n log n). */
  toBytes(): Uint8Array {
    if (!this.u32Items || this.settings.compare !== undefined) {
      throw new TypeError('toBytes needs items: "u32" and no compare; use toJSON');
    }
    return writeBytes({ options: this.settings, ...this.sorted() });
  }

  protected release(): void {
    this.core.dispose();
    this.core = disposedPart();
    if (this.table !== undefined) this.table = disposedPart();
  }

  protected preview(): [shown: unknown, hidden: number] {
    const count = Math.min(this.size, ENTRIES_LOGGED);
    return [[...this.pairs(this.core.leading(count))], this.size - count];
  }

  protected itemOf(id: number): Item {
    return this.table === undefined ? (id as Item) : this.table.get(id);
  }

  protected peekEntryOf(end: KeyedEngine<Score>): Entry<Item, Score> | undefined {
    return end.size === 0 ? undefined : [this.itemOf(end.peek()), end.peekScore()];
  }

  protected withItems({ ids, scores }: Columns<Score>): ItemColumns<Item, Score> {
    const { table } = this;
    if (table === undefined) return { items: ids as unknown as Column<Item>, scores };
    const items = (
      this.u32Items ? new Uint32Array(ids.length) : new Array(ids.length)
    ) as Column<Item>;
    for (let index = 0; index < ids.length; index++) items[index] = table.get(ids[index]);
    return { items, scores };
  }

  protected sorted(): ItemColumns<Item, Score> {
    return this.withItems(this.core.leading(this.size));
  }

  private *pairs({ ids, scores }: Columns<Score>): Generator<Entry<Item, Score>> {
    for (let index = 0; index < ids.length; index++) yield [this.itemOf(ids[index]), scores[index]];
  }

  /** Reads ever longer prefixes, so the whole costs little more than one sort. */
  private *inOrder<Value>(pick: (id: number, score: Score) => Value): Generator<Value> {
    for (let index = 0, wanted = 32; index < this.size; wanted *= 16) {
      const { ids, scores } = this.core.leading(wanted * 2 < this.size ? wanted : this.size);
      for (; index < ids.length; index++) yield pick(ids[index], scores[index]);
    }
  }
}

export function checkQueue(other: unknown): void {
  if (!(other instanceof ReadableQueue)) throw badArgument("other", other, "a heap or a queue");
}
