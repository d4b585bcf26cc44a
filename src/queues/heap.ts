import { createEngine } from "../engine/create.ts";
import { SlotTable } from "../items/slot-table.ts";
import { BaseQueue } from "./base-queue.ts";
import { checkItem, checkScore } from "./checks.ts";
import { resolveOptions } from "./options.ts";
import type { QueueConstructor } from "./types.ts";

class Heap<Item, Score> extends BaseQueue<Item, Score> {
  constructor(options?: object) {
    super(resolveOptions(options));
    this.createParts();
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
    this.beforeChange();
    checkItem(this.u32Items, item);
    const checked: Score =
      score === undefined ? this.defaultScore(item) : checkScore(this.scoreType, score);
    const { table } = this;
    const id = table === undefined ? (item as number) : table.add(item);
    try {
      this.core.push(id, checked);
    } catch (error) {
      this.take(id);
      throw error;
    }
    this.afterWrite();
  }

  /**
   * Removes the first entry and gives its item, or `undefined` if the heap is empty. Amortised
   * O(log n): the first pop or peek after many pushes takes O(n).
   */
  pop(): Item | undefined {
    this.beforeChange();
    const { core, table } = this;
    if (core.size === 0) return undefined;
    const id = core.pop();
    return table === undefined ? (id as Item) : table.release(id);
  }

  peekScore(): Score | undefined {
    const { core } = this;
    return core.size === 0 ? undefined : core.peekScore();
  }

  protected createParts(): void {
    this.core = createEngine(this.engine, this.engineSettings(false));
    if (!this.u32Items) this.table = new SlotTable();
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
