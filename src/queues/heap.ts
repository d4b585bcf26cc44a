import { implementationOf } from "../api/public-class.ts";
import { createHeapCore, HeapCore } from "../core/heap-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Entry, Loose } from "../core/types.ts";
import { Id } from "../engine/engine.ts";
import { BaseQueue } from "./base-queue.ts";

export class Heap<Item, Score, Items = Loose> extends BaseQueue<Item, Score, Items> {
  readonly #core: HeapCore<Item, Score> = coreOf(this);

  /** Takes options, or from a subclass or a clone a finished core. */
  constructor(source?: unknown, misplaced?: unknown) {
    super(
      source instanceof HeapCore
        ? source
        : createHeapCore(resolveQueueOptions(source, new.target === Heap && misplaced)),
    );
  }

  static get "wasm-pqueue"(): string {
    return "Heap";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /**
   * Adds an entry. O(log n) on average.
   *
   * @example heap.push("flush", 1500);
   */
  push(item: Item, score?: Score): undefined {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    // Apart, so that what `scoreOf` gives need not be boxed as a given score may be.
    if (score === undefined) core.push(item, core.scoreFor(item));
    else core.push(item, score);
  }

  /**
   * Removes the first entry and gives its item, or `undefined` if the heap is empty. O(log n) on
   * average.
   */
  pop(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).pop();
  }

  peek(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peek();
  }

  peekScore(): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peekScore();
  }

  override replaceTop(item: Item, score?: Score): Entry<Item, Score> | undefined {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    // A subclass that overrides `peekEntry` expects to see that call.
    if (this.peekEntry !== BaseQueue.prototype.peekEntry) return super.replaceTop(item, score);
    const given = score === undefined ? core.scoreFor(item) : score;
    const slot = core.tryRewriteFirst(item, given);
    return slot === Id.None ? super.replaceTop(item, given) : core.replaceItem(slot, item);
  }
}

function coreOf<Item, Score>(instance: Heap<Item, Score>): HeapCore<Item, Score> {
  return implementationOf(instance);
}
