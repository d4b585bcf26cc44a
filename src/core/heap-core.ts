import { createPlainEngine } from "../engine/create.ts";
import { type Engine, type FastBuckets, type FastTree, Id, State, Tier } from "../engine/engine.ts";
import { ScoreType } from "../engine/score-type.ts";
import { Outcome, Rule } from "../engine/write-rule.ts";
import { CarriedItems } from "../items/carried-items.ts";
import type { ItemTable } from "../items/item-table.ts";
import { OwnIds } from "../items/own-ids.ts";
import { SlotTable } from "../items/slot-table.ts";
import { outOfLine } from "../runtime/out-of-line.ts";
import { checkScore } from "./checks.ts";
import { type Parts, QueueCore } from "./queue-core.ts";
import type { Settings } from "./settings.ts";
import { InTree, Move, Stage, takesScratchRegion } from "./tiers.ts";
import type { Entry } from "./types.ts";

function plainParts(inTree: InTree): Parts<unknown, Engine<unknown>, ItemTable<unknown>> {
  return { inTree, engine: createPlainEngine, table: createTable };
}

function createTable(areU32: boolean, tier: Tier): ItemTable<unknown> {
  if (tier !== Tier.Buckets) return new SlotTable(areU32);
  return areU32 ? new OwnIds() : new CarriedItems();
}

/** On u32 scores the bucket heap is faster at every size, unless the heap is short-lived. */
export function createHeapCore<Item, Score>(
  settings: Settings<Item, Score>,
): HeapCore<Item, Score> {
  const skipsTree = settings.scoreType === ScoreType.U32 && !takesScratchRegion(settings);
  return new HeapCore(settings, plainParts(skipsTree ? InTree.None : InTree.Few) as never);
}

/** Behind the classes that take duplicates, and cannot find an entry again. */
export class HeapCore<Item, Score, Made extends Engine<Score> = Engine<Score>> extends QueueCore<
  Item,
  Score,
  Made
> {
  /** Passes the score to `insertDeclined`. Were it an argument, V8 would box it on the fast path too. */
  private declinedScore: number = Number.NaN;

  /** The count of writes at the last `clear`, from which `outgrowsTree` counts. */
  private writesAtClear = 0;

  push(item: Item, score: Score): void {
    this.beforeChangeOf(item);
    const { tree, table } = this;
    let slot = Id.None;
    if (tree !== undefined) slot = tree.add(score, table.room as number, 0);
    else if (this.buckets !== undefined && this.addToBuckets(item, score)) return;
    if (slot !== Id.None) {
      table.set(slot, item);
    } else if (typeof score === "number") {
      this.declinedScore = score;
      this.pushDeclined(item);
    } else {
      this.insert(item, checkScore(this.scoreType, score));
    }
  }

  pop(): Item | undefined {
    const { tree } = this;
    const slot = tree !== undefined && this.state === State.Open ? tree.first(1) : undefined;
    return slot === undefined ? this.popOther() : this.table.release(slot);
  }

  override peek(): Item | undefined {
    const { tree } = this;
    const slot = tree !== undefined ? tree.first(0) : undefined;
    return slot === undefined ? this.peekOther() : this.table.get(slot);
  }

  override peekScore(): Score | undefined {
    const { buckets } = this;
    if (buckets === undefined) return super.peekScore();
    return buckets.isReady() || buckets.prepare() ? (buckets.firstScore() as Score) : undefined;
  }

  override clear(): void {
    super.clear();
    this.writesAtClear = this.countWrites();
  }

  /** The fast path of `replaceTop`. Gives the first entry's slot, or `Id.None` if it declines. */
  tryRewriteFirst(item: Item, score: Score): number {
    const { tree } = this;
    if (tree === undefined || this.state !== State.Open || !this.isItem(item)) return Id.None;
    const slot = tree.first(0);
    return tree.write(slot, score, Rule.IfPresent) === Outcome.Replaced
      ? (slot as number)
      : Id.None;
  }

  /** Follows `tryRewriteFirst`, and gives the entry that was in the slot. */
  replaceItem(slot: number, item: Item): Entry<Item, Score> {
    const first = this.table.get(slot);
    this.table.set(slot, item);
    return [first, (this.tree as FastTree).foundScore() as Score];
  }

  /** The bucket heap is also faster where a heap grows slowly while many entries pass through it. */
  protected override outgrowsTree(needed: number): boolean {
    const writes = this.countWrites() - this.writesAtClear;
    const isLasting = needed > Move.LeastInBuckets && writes > Move.WritesPerEntry * needed;
    return super.outgrowsTree(needed) || (isLasting && this.parts.inTree === InTree.Few);
  }

  private addToBuckets(item: Item, score: Score): boolean {
    const buckets = this.buckets as FastBuckets;
    if (!buckets.offer(score)) return false;
    buckets.append(this.table.idFor(item, 0));
    this.afterWrite();
    return true;
  }

  private pushDeclined(item: Item): void {
    // A heap that stays in JS has no fast path to protect, so V8 may inline this.
    if (this.stage === Stage.Settled && this.tier === Tier.Js) this.insertDeclined(item);
    else outOfLine(this.insertDeclined, this, item);
  }

  private insertDeclined(item: Item): void {
    this.insert(item, checkScore(this.scoreType, this.declinedScore));
  }

  private popOther(): Item | undefined {
    const { buckets } = this;
    if (buckets === undefined || this.state !== State.Open || !buckets.isReady())
      return this.popAt(this.engine);
    return this.table.release(buckets.take());
  }

  private peekOther(): Item | undefined {
    const { buckets } = this;
    if (buckets === undefined || !buckets.isReady()) return this.peekAt(this.engine);
    return this.table.get(buckets.firstId());
  }
}
