import { createPlainEngine } from "../engine/create.ts";
import { type Engine, Tier } from "../engine/engine.ts";
import { NumberTree } from "../engine/js/number-tree.ts";
import { NumberBuckets } from "../engine/wasm/number-buckets.ts";
import { CarriedItems } from "../items/carried-items.ts";
import type { ItemTable } from "../items/item-table.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { Limit } from "./capacity.ts";
import { isScore } from "./checks.ts";
import { State } from "./core.ts";
import type { Parts } from "./entry-core.ts";
import { QueueCore } from "./queue-core.ts";
import type { Settings } from "./settings.ts";

const PLAIN_PARTS: Parts<unknown, Engine<unknown>, ItemTable<unknown>> = {
  limit: Limit.Plain,
  onWasm: Tier.Buckets,
  engine: createPlainEngine,
  table: (areU32, tier) =>
    tier === Tier.Buckets ? new CarriedItems(areU32) : new SlotTable(areU32),
};

export function createHeapCore<Item, Score>(
  settings: Settings<Item, Score>,
): HeapCore<Item, Score> {
  return new HeapCore(settings, PLAIN_PARTS as Parts<Score, Engine<Score>, ItemTable<Item>>);
}

/**
 * Behind the classes that take duplicates. Each hot call has a short way for numbers on each tier,
 * from call sites of its own: V8 inlines only so much into a caller, and only where it saw few
 * classes.
 */
export class HeapCore<Item, Score, Made extends Engine<Score> = Engine<Score>> extends QueueCore<
  Item,
  Score,
  Made
> {
  // The engine, under the name of its class, if its scores are numbers.
  private buckets: NumberBuckets<Score> | undefined = undefined;
  private inJs: NumberTree<Score> | undefined = undefined;
  /** The table of the buckets, unless items are their own ids. */
  private carried: CarriedItems<Item> | undefined = undefined;

  constructor(
    settings: Settings<Item, Score>,
    parts: Parts<Score, Made, ItemTable<Item>>,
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
    this.beforeChangeOf(item);
    // Two calls, so that what `scoreOf` gives does not share a variable with a boxed argument.
    if (score === undefined) this.put(item, this.defaultScore(item), score);
    else this.put(item, score, score);
  }

  pop(): Item | undefined {
    const { buckets, carried } = this;
    if (buckets === undefined || this.state !== State.Open) return this.popInJs();
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    const id = buckets.take();
    return carried === undefined ? (id as Item) : carried.release(id);
  }

  peek(): Item | undefined {
    const { buckets, carried } = this;
    if (buckets === undefined) return this.peekAt(this.engine);
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    const id = buckets.firstId();
    return carried === undefined ? (id as Item) : carried.get(id);
  }

  peekScore(): Score | undefined {
    const { buckets, inJs } = this;
    if (buckets === undefined) {
      // The plus tells V8 that this way too gives a number, so that it boxes neither.
      return inJs?.size ? (+inJs.peekScore() as Score) : this.peekScoreAt(this.engine);
    }
    return buckets.isReady() || buckets.prepare() ? (buckets.firstScore() as Score) : undefined;
  }

  /** The short way on WASM counts no writes, so the first after this takes the general way. */
  override watch(): () => boolean {
    this.buckets?.close();
    return super.watch();
  }

  clone(): HeapCore<Item, Score, Made> {
    this.checkUsable();
    return new HeapCore(this.settings, this.parts, this);
  }

  protected override findShortCuts(): void {
    const { engine, table } = this;
    this.buckets = engine instanceof NumberBuckets ? engine : undefined;
    this.inJs = engine instanceof NumberTree ? engine : undefined;
    this.carried = table instanceof CarriedItems && !table.areOwnIds ? table : undefined;
  }

  private put(item: Item, score: Score, given: Score | undefined): void {
    const { buckets, carried } = this;
    if (buckets === undefined) this.putInJs(item, score, given);
    else if (buckets.offer(score))
      buckets.append(carried === undefined ? (item as number) : carried.add(item));
    else this.putAny(item, score, given);
  }

  /** Numbers need no guard, since they run none of the user's code. */
  private putInJs(item: Item, score: Score, given: Score | undefined): void {
    const { inJs } = this;
    if (!isScore(this.scoreType, score)) {
      this.putAny(item, score, given);
    } else if (inJs === undefined) {
      this.insert(item, score);
    } else if (inJs.size === this.capacity || this.isBusy(inJs.size)) {
      this.putAny(item, score, given);
    } else {
      inJs.push(this.table.add(item), score);
      this.afterWrite();
    }
  }

  private putAny(item: Item, score: Score, given: Score | undefined): void {
    this.checkGiven(score, given);
    outOfLine(this.insert, this, item, score);
  }

  private popInJs(): Item | undefined {
    const { inJs } = this;
    if (inJs === undefined || this.state !== State.Open) return this.popAt(this.engine);
    return inJs.size === 0 ? undefined : this.table.release(inJs.pop());
  }
}
