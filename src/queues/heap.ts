import { createHeapCore, HeapCore } from "../core/heap-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { BaseQueue } from "./base-queue.ts";
import { faceLike } from "./collection.ts";

export class Heap<Item, Score, Items = Loose> extends BaseQueue<Item, Score, Items> {
  readonly #core: HeapCore<Item, Score>;

  /** Takes options, or from a subclass or a clone a finished core. */
  constructor(source?: unknown, misplaced?: unknown) {
    const core: HeapCore<Item, Score> =
      source instanceof HeapCore ? source : createHeapCore(resolveQueueOptions(source, misplaced));
    super(core);
    this.#core = core;
  }

  get [Symbol.toStringTag](): string {
    return "Heap";
  }

  get size(): number {
    return this.#core.size;
  }

  /**
   * Adds an entry. O(log n) on average.
   *
   * @example heap.push("flush", 1500);
   */
  push(item: Item, score?: Score): undefined {
    this.#core.push(item, score);
  }

  /**
   * Removes the first entry and gives its item, or `undefined` if the heap is empty. O(log n) on
   * average.
   */
  pop(): Item | undefined {
    return this.#core.pop();
  }

  peek(): Item | undefined {
    return this.#core.peek();
  }

  peekScore(): Score | undefined {
    return this.#core.peekScore();
  }

  clone(): this {
    return faceLike(this, Heap, this.#core.clone());
  }
}
