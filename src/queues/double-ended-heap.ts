import { Limit } from "../core/capacity.ts";
import { HeapCore } from "../core/heap-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import { createTwinHeap, type TwinHeap } from "../engine/twin-heap.ts";
import { SlotTable } from "../items/slot-table.ts";
import type { BothEnds } from "./both-ends.ts";
import { faceLike } from "./collection.ts";
import { Heap } from "./heap.ts";
import type { Entry, Loose } from "./types.ts";

export class DoubleEndedHeap<Item, Score, Items = Loose>
  extends Heap<Item, Score, Items>
  implements BothEnds<Item, Score>
{
  readonly #core: HeapCore<Item, Score, TwinHeap<Score>>;

  constructor(source?: unknown, misplaced?: unknown) {
    const core: HeapCore<Item, Score, TwinHeap<Score>> = source instanceof HeapCore
      ? source
      : new HeapCore<Item, Score, TwinHeap<Score>>(resolveQueueOptions(source, misplaced), {
          limit: Limit.Keyed,
          engine: createTwinHeap,
          // The twins find each other's entries by id, so even u32 duplicates need their own.
          table: () => new SlotTable(),
        });
    super(core);
    this.#core = core;
  }

  override get [Symbol.toStringTag](): string {
    return "DoubleEndedHeap";
  }

  peekMin(): Item | undefined {
    return this.#core.peekAt(this.#core.engine.end("min"));
  }

  peekMax(): Item | undefined {
    return this.#core.peekAt(this.#core.engine.end("max"));
  }

  peekMinEntry(): Entry<Item, Score> | undefined {
    return this.#core.peekEntryAt(this.#core.engine.end("min"));
  }

  peekMaxEntry(): Entry<Item, Score> | undefined {
    return this.#core.peekEntryAt(this.#core.engine.end("max"));
  }

  popMin(): Item | undefined {
    return this.#core.popAt(this.#core.engine.end("min"));
  }

  popMax(): Item | undefined {
    return this.#core.popAt(this.#core.engine.end("max"));
  }

  popMinEntry(): Entry<Item, Score> | undefined {
    return this.#core.popEntryAt(this.#core.engine.end("min"));
  }

  popMaxEntry(): Entry<Item, Score> | undefined {
    return this.#core.popEntryAt(this.#core.engine.end("max"));
  }

  removeAbove(score: Score): number {
    return this.#core.removeBeyond(this.#core.engine.end("max"), "max", score);
  }

  removeBelow(score: Score): number {
    return this.#core.removeBeyond(this.#core.engine.end("min"), "min", score);
  }

  override clone(): this {
    return faceLike(this, DoubleEndedHeap, this.#core.clone());
  }
}
