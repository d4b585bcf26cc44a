import { createPlainEngine } from "../engine/create.ts";
import { type Engine, Tier } from "../engine/engine.ts";
import { NumberTree } from "../engine/js/number-tree.ts";
import { NumberBuckets } from "../engine/wasm/number-buckets.ts";
import { WinnerTree } from "../engine/wasm/winner-tree.ts";
import { CarriedItems } from "../items/carried-items.ts";
import type { ItemTable } from "../items/item-table.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { Limit } from "./capacity.ts";
import { isScore } from "./checks.ts";
import { State } from "./core.ts";
import type { ItemColumns, Parts } from "./entry-core.ts";
import { QueueCore } from "./queue-core.ts";
import type { Settings } from "./settings.ts";
import { Move } from "./tiers.ts";

const PLAIN_PARTS: Parts<unknown, Engine<unknown>, ItemTable<unknown>> = {
  limit: Limit.Plain,
  whenLarge: Tier.Buckets,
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
  private tree: WinnerTree<Score> | undefined = undefined;
  private inJs: NumberTree<Score> | undefined = undefined;

  constructor(
    settings: Settings<Item, Score>,
    parts: Parts<Score, Made, ItemTable<Item>>,
    original?: HeapCore<Item, Score, Made>,
  ) {
    super(settings, parts, original);
    this.findShortCuts();
  }

  override get size(): number {
    const { buckets, tree } = this;
    if (buckets !== undefined) return buckets.size;
    return tree !== undefined ? tree.size : this.engine.size;
  }

  push(item: Item, score: Score | undefined): void {
    this.beforeChangeOf(item);
    // Two calls, so that what `scoreOf` gives does not share a variable with a boxed argument.
    if (score === undefined) this.put(item, this.defaultScore(item), score);
    else this.put(item, score, score);
  }

  pop(): Item | undefined {
    const { buckets } = this;
    if (buckets === undefined || this.state !== State.Open) return this.popFromTree();
    if (!buckets.isReady() && !buckets.prepare()) return undefined;
    return this.table.release(buckets.take());
  }

  peek(): Item | undefined {
    const { buckets, tree } = this;
    if (tree !== undefined) return tree.size === 0 ? undefined : this.table.get(tree.peek());
    if (buckets === undefined) return this.peekAt(this.engine);
    return buckets.isReady() || buckets.prepare() ? this.table.get(buckets.firstId()) : undefined;
  }

  peekScore(): Score | undefined {
    const { buckets, tree, inJs } = this;
    if (buckets !== undefined) {
      return buckets.isReady() || buckets.prepare() ? (buckets.firstScore() as Score) : undefined;
    }
    if (tree?.size) return tree.numberAt(tree.peek()) as Score;
    // The plus tells V8 that this way too gives a number, so that it boxes none.
    return inJs?.size ? (+inJs.peekScore() as Score) : this.peekScoreAt(this.engine);
  }

  pushBatch({ items, scores }: ItemColumns<Item, Score>): void {
    this.makeRoom(this.size + items.length);
    const { table } = this;
    const ids = table.areOwnIds ? (items as never) : new Uint32Array(items.length);
    let added = 0;
    this.atomically(() => {
      this.undoSteps?.push(() => {
        while (added > 0) table.release(ids[--added]);
      });
      for (; !table.areOwnIds && added < ids.length; added++) ids[added] = table.add(items[added]);
      this.engine.pushMany({ ids, scores });
    });
    this.afterWrite(ids.length);
  }

  /** The short ways on WASM count no writes, so the first after this takes the general way. */
  override watched<Value>(values: Iterable<Value>): IterableIterator<Value> {
    (this.buckets ?? this.tree)?.close();
    return super.watched(values);
  }

  clone(): HeapCore<Item, Score, Made> {
    this.checkUsable();
    return new HeapCore(this.settings, this.parts, this);
  }

  /** A tree is the faster while it is small and pushes come between the pops. */
  protected override tierFor(needed: number): Tier {
    const suitsTree = this.tier === Tier.Tree || this.inJs?.hasRefilled;
    return suitsTree && needed <= Move.MostInTree ? Tier.Tree : this.parts.whenLarge;
  }

  protected override findShortCuts(): void {
    const { engine } = this;
    this.buckets = engine instanceof NumberBuckets ? engine : undefined;
    this.tree = engine instanceof WinnerTree ? engine : undefined;
    this.inJs = engine instanceof NumberTree ? engine : undefined;
  }

  private put(item: Item, score: Score, given: Score | undefined): void {
    const { buckets } = this;
    if (buckets === undefined) this.putInTree(item, score, given);
    else if (buckets.offer(score)) buckets.append(this.table.add(item));
    else this.putAny(item, score, given);
  }

  private putInTree(item: Item, score: Score, given: Score | undefined): void {
    const { tree } = this;
    if (!isScore(this.scoreType, score)) this.putAny(item, score, given);
    else if (tree === undefined) this.putInJs(item, score);
    else if (tree.isOpen() && tree.size < tree.capacity)
      tree.pushNumber(this.table.add(item), score as number);
    else this.putAny(item, score, given);
  }

  /** Numbers need no guard, since they run none of the user's code. */
  private putInJs(item: Item, score: Score): void {
    const { inJs } = this;
    if (inJs === undefined || inJs.size === inJs.capacity || this.isBusy(inJs.size)) {
      outOfLine(this.insert, this, item, score);
    } else {
      inJs.push(this.table.add(item), score);
      this.afterWrite();
    }
  }

  private putAny(item: Item, score: Score, given: Score | undefined): void {
    this.checkGiven(score, given);
    outOfLine(this.insert, this, item, score);
  }

  private popFromTree(): Item | undefined {
    const { tree, inJs } = this;
    this.beforeChange();
    if (tree !== undefined) return tree.size === 0 ? undefined : this.table.release(tree.pop());
    if (inJs === undefined) return this.popAt(this.engine);
    return inJs.size === 0 ? undefined : this.table.release(inJs.pop());
  }
}
