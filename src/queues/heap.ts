import { createHeapCore, DraftCore } from "../core/draft-core.ts";
import { insideOf } from "../core/face.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { BaseQueue } from "./base-queue.ts";

export class Heap<Item, Score, Items = Loose> extends BaseQueue<Item, Score, Items> {
  readonly #core: DraftCore<Item, Score>;

  /** Takes options, or from a subclass or a clone a finished core. */
  constructor(source?: unknown, misplaced?: unknown) {
    const core: DraftCore<Item, Score> =
      source instanceof DraftCore
        ? source
        : createHeapCore(resolveQueueOptions(source, new.target === Heap && misplaced));
    super(core);
    this.#core = core;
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
    const { draft } = core;
    if (score === undefined) core.pushScored(item);
    else if (draft === undefined) core.push(item, score);
    else core.pushDrafted(draft, item, score);
  }

  /**
   * Removes the first entry and gives its item, or `undefined` if the heap is empty. O(log n) on
   * average.
   */
  pop(): Item | undefined {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    const { draft } = core;
    return draft === undefined ? core.pop() : core.popDrafted(draft);
  }

  peek(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peek();
  }

  peekScore(): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peekScore();
  }
}

function coreOf<Item, Score>(face: Heap<Item, Score>): DraftCore<Item, Score> {
  return insideOf(face);
}
