import { Limit } from "../core/capacity.ts";
import { insideOf } from "../core/face.ts";
import { HeapCore } from "../core/heap-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { Tier } from "../engine/engine.ts";
import { createTwinHeap, type TwinHeap } from "../engine/twin-heap.ts";
import { SlotTable } from "../items/slot-table.ts";
import { type BothEnds, withBothEnds } from "./both-ends.ts";
import { faceLike } from "./collection.ts";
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
  constructor(source?: unknown, misplaced?: unknown) {
    const core: HeapCore<Item, Score, TwinHeap<Score>> = source instanceof HeapCore
      ? source
      : new HeapCore<Item, Score, TwinHeap<Score>>(
          resolveQueueOptions(source, new.target === DoubleEndedHeap && misplaced),
          {
            limit: Limit.Keyed,
            onWasm: Tier.Tree,
            engine: createTwinHeap,
            // The twins find each other's entries by id, so even u32 duplicates need their own.
            table: (areU32) => new SlotTable(areU32),
          },
        );
    super(core);
  }

  static override get "wasm-pqueue"(): string {
    return "DoubleEndedHeap";
  }

  override clone(): this {
    return faceLike(this, DoubleEndedHeap, insideOf<HeapCore<Item, Score>>(this).clone());
  }
}
