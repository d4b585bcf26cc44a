import { createPlainEngine } from "../engine/create.ts";
import { type Engine, Id, State, Tier } from "../engine/engine.ts";
import { CarriedItems } from "../items/carried-items.ts";
import type { ItemTable } from "../items/item-table.ts";
import { OwnIds } from "../items/own-ids.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "./out-of-line.ts";
import { type Parts, QueueCore } from "./queue-core.ts";
import { InTree } from "./tiers.ts";

export const PLAIN_PARTS: Parts<unknown, Engine<unknown>, ItemTable<unknown>> = {
  inTree: InTree.Few,
  engine: createPlainEngine,
  table(areU32, tier): ItemTable<unknown> {
    if (tier !== Tier.Buckets) return new SlotTable(areU32);
    return areU32 ? new OwnIds() : new CarriedItems();
  },
};

/** Behind the classes that take duplicates, and cannot find an entry again. */
export class HeapCore<Item, Score, Made extends Engine<Score> = Engine<Score>> extends QueueCore<
  Item,
  Score,
  Made
> {
  push(item: Item, score: Score): void {
    const { tree, table } = this;
    if (tree === undefined) {
      this.pushWithoutTree(item, score);
      return;
    }
    const isAllowed = this.state === State.Open && this.isItem(item);
    const slot = isAllowed ? tree.add(score, table.room as number, 0) : Id.None;
    if (slot !== Id.None) table.set(slot, item);
    else outOfLine(this.checkAndInsert, this, item, score);
  }

  pop(): Item | undefined {
    const { tree, buckets } = this;
    if (this.state === State.Open) {
      const slot = tree?.first(1);
      if (slot !== undefined) return this.table.release(slot);
      if (buckets?.isReady() || buckets?.prepare()) return this.table.release(buckets.take());
    }
    return this.popAt(this.engine);
  }

  override peek(): Item | undefined {
    const { buckets } = this;
    const slot = this.tree?.first(0);
    if (slot !== undefined) return this.table.get(slot);
    return buckets?.isReady() ? this.table.get(buckets.firstId()) : super.peek();
  }

  override peekScore(): Score | undefined {
    const { buckets } = this;
    if (buckets === undefined) return super.peekScore();
    return buckets.isReady() || buckets.prepare() ? (buckets.firstScore() as Score) : undefined;
  }

  /** Apart from `push`, which V8 would otherwise find too long to inline at a second call site. */
  private pushWithoutTree(item: Item, score: Score): void {
    const { buckets } = this;
    if (this.state === State.Open && this.isItem(item) && buckets?.offer(score)) {
      buckets.append(this.table.idFor(item, 0));
      this.afterWrite();
    } else {
      outOfLine(this.checkAndInsert, this, item, score);
    }
  }
}
