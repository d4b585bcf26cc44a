import { HeapCore } from "../core/heap-core.ts";
import { treeParts } from "../core/queue-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { createTwinHeap } from "../engine/twin-heap.ts";
import { SlotTable } from "../items/slot-table.ts";
import { type BothEnds, withBothEnds } from "./both-ends.ts";
import { Heap } from "./heap.ts";

export interface DoubleEndedHeap<Item, Score, Items = Loose>
  extends Heap<Item, Score, Items>,
    BothEnds<Item, Score> {}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: withBothEnds has those members
export class DoubleEndedHeap<Item, Score, Items = Loose> extends /* @__PURE__ */ withBothEnds(Heap)<
  Item,
  Score,
  Items
> {
  constructor(options?: unknown, misplaced?: unknown) {
    const settings = resolveQueueOptions(options, new.target === DoubleEndedHeap && misplaced);
    // The twins find each other's entries by id, so even u32 duplicates need slots.
    super(new HeapCore(settings, treeParts(createTwinHeap, SlotTable)));
  }

  static override get "wasm-pqueue"(): string {
    return "DoubleEndedHeap";
  }
}
