import { createPlainEngine } from "../engine/create.ts";
import { type Engine, Tier } from "../engine/engine.ts";
import { NumberTree } from "../engine/js/number-tree.ts";
import { NumberBuckets } from "../engine/wasm/number-buckets.ts";
import { CarriedItems } from "../items/carried-items.ts";
import type { ItemTable } from "../items/item-table.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { checkScore, isScore } from "./checks.ts";
import { State } from "./core.ts";
import type { Parts } from "./entry-core.ts";
import { QueueCore } from "./queue-core.ts";

export const PLAIN_PARTS: Parts<unknown, Engine<unknown>, ItemTable<unknown>> = {
  onWasm: Tier.Buckets,
  engine: createPlainEngine,
  table: (areU32, tier) =>
    tier === Tier.Buckets ? new CarriedItems(areU32) : new SlotTable(areU32),
};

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
  declare private buckets: NumberBuckets<Score> | undefined;
  declare private inJs: NumberTree<Score> | undefined;
  /** The table of the buckets, unless items are their own ids. */
  declare private carried: CarriedItems<Item> | undefined;

  override get size(): number {
    const { buckets } = this;
    return buckets === undefined ? this.engine.size : buckets.size;
  }

  push(item: Item, score: Score): void {
    this.beforeChangeOf(item);
    this.put(item, score);
  }

  pop(): Item | undefined {
    const { buckets, carried } = this;
    if (buckets === undefined || this.state !== State.Open) return this.popInJs();
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    const id = buckets.take();
    return carried === undefined ? (id as Item) : carried.release(id);
  }

  override peek(): Item | undefined {
    const { buckets, carried } = this;
    if (buckets === undefined) return super.peek();
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    const id = buckets.firstId();
    return carried === undefined ? (id as Item) : carried.get(id);
  }

  override peekScore(): Score | undefined {
    const { buckets } = this;
    if (buckets === undefined) return this.peekScoreInJs();
    return buckets.isReady() || buckets.prepare() ? (buckets.firstScore() as Score) : undefined;
  }

  /** The short way on WASM counts no writes, so the first after this takes the general way. */
  override watch(): () => boolean {
    this.buckets?.closeShortWay();
    return super.watch();
  }

  protected override findShortCuts(): void {
    const { engine, table } = this;
    this.buckets = engine instanceof NumberBuckets ? engine : undefined;
    this.inJs = engine instanceof NumberTree ? engine : undefined;
    this.carried = table instanceof CarriedItems && !table.areOwnIds ? table : undefined;
  }

  protected put(item: Item, score: Score): void {
    const { buckets, carried } = this;
    if (buckets === undefined) this.putInJs(item, score);
    else if (buckets.offer(score))
      buckets.append(carried === undefined ? (item as number) : carried.add(item));
    else this.putAny(item, score);
  }

  /** Numbers need no guard, since they run none of the user's code. */
  private putInJs(item: Item, score: Score): void {
    const { inJs } = this;
    if (!isScore(this.scoreType, score)) {
      this.putAny(item, score);
    } else if (inJs === undefined) {
      this.insert(item, score);
    } else if (inJs.size === this.capacity || this.isBusy(inJs.size)) {
      this.putAny(item, score);
    } else {
      inJs.push(this.table.add(item), score);
      this.afterWrite();
    }
  }

  private putAny(item: Item, score: Score): void {
    outOfLine(this.insert, this, item, checkScore<Score>(this.scoreType, score));
  }

  private peekScoreInJs(): Score | undefined {
    const { inJs } = this;
    // The plus tells V8 that this way too gives a number, so that it boxes neither.
    return inJs?.size ? (+inJs.peekScore() as Score) : super.peekScore();
  }

  private popInJs(): Item | undefined {
    const { inJs } = this;
    if (inJs === undefined || this.state !== State.Open) return this.popAt(this.engine);
    return inJs.size === 0 ? undefined : this.table.release(inJs.pop());
  }
}
