import { KeyedCore, keyedParts } from "../core/keyed-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { createTwinHeap } from "../engine/twin-heap.ts";
import { type BothEnds, withBothEnds } from "./both-ends.ts";
import { PriorityQueue } from "./priority-queue.ts";

export interface DoubleEndedQueue<Item, Score, Items = Loose>
  extends PriorityQueue<Item, Score, Items>,
    BothEnds<Item, Score> {}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: withBothEnds has those members
export class DoubleEndedQueue<Item, Score, Items = Loose> extends /* @__PURE__ */ withBothEnds(
  PriorityQueue,
)<Item, Score, Items> {
  constructor(options?: unknown, misplaced?: unknown) {
    const settings = resolveQueueOptions(options, new.target === DoubleEndedQueue && misplaced);
    super(new KeyedCore(settings, keyedParts(createTwinHeap)));
  }

  static override get "wasm-pqueue"(): string {
    return "DoubleEndedQueue";
  }
}
