import { insideOf } from "../core/face.ts";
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
  constructor(source?: unknown, misplaced?: unknown) {
    const core: KeyedCore<Item, Score, TwinHeap<Score>> = source instanceof KeyedCore
      ? source
      : new KeyedCore<Item, Score, TwinHeap<Score>>(
          resolveQueueOptions(source, new.target === DoubleEndedQueue && misplaced),
          keyedParts(createTwinHeap<Score>),
        );
    super(core);
  }

  static override get "wasm-pqueue"(): string {
    return "DoubleEndedQueue";
  }

  override clone(): this {
    return faceLike(this, DoubleEndedQueue, insideOf<KeyedCore<Item, Score>>(this).clone());
  }
}
