import { KeyedCore, keyedParts } from "../core/keyed-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { createTwinHeap, type TwinHeap } from "../engine/twin-heap.ts";
import { type BothEnds, withBothEnds } from "./both-ends.ts";
import { faceLike } from "./collection.ts";
import { PriorityQueue } from "./priority-queue.ts";

export interface DoubleEndedQueue<Item, Score, Items = Loose>
  extends PriorityQueue<Item, Score, Items>,
    BothEnds<Item, Score> {}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: withBothEnds has those members
export class DoubleEndedQueue<Item, Score, Items = Loose> extends /* @__PURE__ */ withBothEnds(
  PriorityQueue,
)<Item, Score, Items> {
  readonly #core: KeyedCore<Item, Score, TwinHeap<Score>>;

  constructor(source?: unknown, misplaced?: unknown) {
    const core: KeyedCore<Item, Score, TwinHeap<Score>> = source instanceof KeyedCore
      ? source
      : new KeyedCore<Item, Score, TwinHeap<Score>>(
          resolveQueueOptions(source, misplaced),
          keyedParts(createTwinHeap<Score>),
        );
    super(core);
    this.#core = core;
  }

  override get [Symbol.toStringTag](): string {
    return "DoubleEndedQueue";
  }

  override clone(): this {
    return faceLike(this, DoubleEndedQueue, this.#core.clone());
  }
}
