import { createEngine } from "../engine/create.ts";
import type { Engine } from "../engine/engine.ts";
import { NumberHeap } from "../engine/js/number-heap.ts";
import { NumberBuckets } from "../engine/wasm/number-buckets.ts";
import { type ItemTable, OwnIds } from "../items/item-table.ts";
import { MixedTable } from "../items/mixed-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { Limit } from "./capacity.ts";
import { State } from "./core.ts";
import { type Parts, QueueCore } from "./queue-core.ts";
import type { Settings } from "./settings.ts";

const PLAIN_PARTS: Parts<
  unknown,
  unknown,
  Engine<unknown, unknown>,
  ItemTable<unknown, unknown>
> = {
  limit: Limit.Plain,
  engine: createEngine,
  table: (core) =>
    core.settings.items === "u32" || core.runsOn === "js" ? new OwnIds() : new MixedTable(),
};

export function createHeapCore<Item, Score>(
  settings: Settings<Item, Score>,
): HeapCore<Item, Score> {
  return new HeapCore(
    settings,
    PLAIN_PARTS as Parts<Item, Score, Engine<Score, unknown>, ItemTable<Item, unknown>>,
  );
}

/**
 * Behind the classes that take duplicates. Each hot call has a short way for numbers on WASM, from
 * call sites of its own: V8 inlines only so much into a caller, and only where it saw few classes.
 */
export class HeapCore<
  Item,
  Score,
  Made extends Engine<Score, unknown> = Engine<Score, unknown>,
> extends QueueCore<Item, Score, Made> {
  private buckets: NumberBuckets<Score> | undefined = undefined;
  private numbers: NumberHeap<Score, Item> | undefined = undefined;
  /** The table, unless items are their own ids. */
  private slots: MixedTable<Item> | undefined = undefined;

  constructor(
    settings: Settings<Item, Score>,
    parts: Parts<Item, Score, Made, ItemTable<Item, unknown>>,
    original?: HeapCore<Item, Score, Made>,
  ) {
    super(settings, parts, original);
    this.findShortCuts();
  }

  override get size(): number {
    const { buckets } = this;
    return buckets === undefined ? this.engine.size : buckets.size;
  }

  push(item: Item, score: Score | undefined): void {
    if (this.state !== State.Open || !this.isItem(item)) this.refuseWrite(item);
    // Two calls, so that what `scoreOf` gives does not share a variable with a boxed argument.
    if (score === undefined) this.put(item, this.uncheckedScoreOf(item), score);
    else this.put(item, score, score);
  }

  pop(): Item | undefined {
    const { buckets, slots } = this;
    if (buckets === undefined || this.state !== State.Open) return this.popInJs();
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    const id = buckets.take();
    return slots === undefined ? (id as Item) : slots.release(id);
  }

  peek(): Item | undefined {
    const { buckets } = this;
    if (buckets === undefined) return this.peekAt(this.engine);
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    return this.itemOf(buckets.firstId());
  }

  peekScore(): Score | undefined {
    const { buckets } = this;
    if (buckets === undefined) {
      // The plus tells V8 that this way too gives a number, so that it boxes neither.
      return this.numbers?.size
        ? (+this.numbers.peekScore() as Score)
        : this.peekScoreAt(this.engine);
    }
    return buckets.isReady() || buckets.prepare() ? (buckets.firstScore() as Score) : undefined;
  }

  /** The short way counts no writes, so the first after this takes the general way. */
  override watched<Value>(values: Iterable<Value>): IterableIterator<Value> {
    this.buckets?.closeInbox();
    return super.watched(values);
  }

  clone(): HeapCore<Item, Score, Made> {
    this.checkUsable();
    return new HeapCore(this.settings, this.parts, this);
  }

  private itemOf(id: number): Item {
    return this.slots === undefined ? (id as Item) : this.slots.get(id);
  }

  private put(item: Item, score: Score, given: Score | undefined): void {
    const { buckets, slots } = this;
    if (buckets === undefined) this.putInJs(item, score, given);
    else if (buckets.offer(score))
      buckets.append(slots === undefined ? (item as number) : slots.add(item));
    else this.putAny(item, score, given);
  }

  /** Numbers need no guard, since no push or pop of theirs can fail halfway. */
  private putInJs(item: Item, score: Score, given: Score | undefined): void {
    const { numbers } = this;
    if (!this.isScore(score)) {
      this.putAny(item, score, given);
    } else if (numbers === undefined) {
      this.insert(item, score);
    } else if (numbers.size === numbers.capacity || this.isBusy(numbers.size)) {
      this.putAny(item, score, given);
    } else {
      numbers.push(item, score);
      this.afterWrite();
    }
  }

  private popInJs(): Item | undefined {
    const { numbers } = this;
    if (numbers === undefined || this.state !== State.Open) return this.popAt(this.engine);
    return numbers.size === 0 ? undefined : numbers.pop();
  }

  private putAny(item: Item, score: Score, given: Score | undefined): void {
    outOfLine(this.insert, this, item, this.checked(score, given));
  }

  protected findShortCuts(): void {
    const { engine, table } = this;
    this.buckets = engine instanceof NumberBuckets ? engine : undefined;
    this.numbers = engine instanceof NumberHeap ? engine : undefined;
    this.slots = table instanceof MixedTable ? table : undefined;
  }
}
