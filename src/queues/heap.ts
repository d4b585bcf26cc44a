import { createEngine, fastHeapOf } from "../engine/create.ts";
import type { FastHeap } from "../engine/engine.ts";
import { SlotTable } from "../items/slot-table.ts";
import { BaseQueue } from "./base-queue.ts";
import { isItem, isNumberScore } from "./checks.ts";
import { State } from "./collection.ts";
import { resolveOptions } from "./options.ts";
import { outOfLine } from "./out-of-line.ts";
import type { QueueConstructor } from "./types.ts";

class Heap<Item, Score> extends BaseQueue<Item, Score> {
  private fast: FastHeap | undefined = undefined;

  constructor(options?: object) {
    super(resolveOptions(options));
    this.createParts();
    this.fast = fastHeapOf(this.core);
  }

  get size(): number {
    return this.core.size;
  }

  /**
   * Adds an entry, behind any with the same score. Amortised O(log n).
   *
   * @example heap.push("flush", 1500);
   */
  push(item: Item, score?: Score): undefined {
    const { fast, table } = this;
    if (
      fast !== undefined &&
      this.state === State.Open &&
      isItem(this.u32Items, item) &&
      isNumberScore(this.scoreType, score) &&
      fast.canAppend()
    ) {
      fast.append(table === undefined ? (item as number) : table.add(item), score);
      this.afterWrite();
    } else {
      outOfLine(this.pushAny, this, item, score);
    }
  }

  /**
   * Removes the first entry and gives its item, or `undefined` if the heap is empty. Amortised
   * O(log n): the first pop or peek after many pushes takes O(n).
   */
  pop(): Item | undefined {
    const { fast, table } = this;
    if (fast === undefined || this.state !== State.Open) return outOfLine(this.popAny, this);
    if (!fast.isReady() && !fast.prepare()) return undefined;
    return table === undefined ? (fast.take() as Item) : table.release(fast.take());
  }

  peekScore(): Score | undefined {
    const { fast } = this;
    if (fast === undefined) return outOfLine(this.peekAnyScore, this);
    return fast.isReady() || fast.prepare() ? (fast.firstScore() as Score) : undefined;
  }

  protected emptyCopy(options: object): this {
    return this.sibling(Heap, options);
  }

  protected override release(): void {
    super.release();
    this.fast = undefined;
  }

  protected createParts(): void {
    this.core = createEngine(this.engine, this.engineSettings(false));
    if (!this.u32Items) this.table = new SlotTable();
  }

  private pushAny(item: Item, score: Score | undefined): void {
    this.insert(item, this.beforeWrite(item, score));
  }
}

/**
 * The fastest queue: it takes duplicates, and cannot find an entry again. The highest score is
 * first unless `order` is `"min"`, and ties are first in, first out.
 *
 * @example
 * const events = new Heap({ order: "min", items: "u32", scores: "u32" });
 * events.push(7, 1500);
 * events.pop(); // 7
 */
const TypedHeap = Heap as unknown as QueueConstructor<"Heap">;
type TypedHeap<Item = unknown, Score = number> = Heap<Item, Score>;

export { Heap as HeapClass, TypedHeap as Heap };
