import { TwinHeap } from "../engine/twin-heap.ts";
import { SlotTable } from "../items/slot-table.ts";
import { type BothEnds, withBothEnds } from "./both-ends.ts";
import { HeapClass } from "./heap.ts";
import type { QueueConstructor } from "./types.ts";

const Base = /* @__PURE__ */ withBothEnds(HeapClass);

class DoubleEndedHeap<Item, Score> extends Base<Item, Score> {
  protected override createParts(): void {
    this.core = TwinHeap.create(this.engine, this.engineSettings(true));
    // The twins find each other's entries by id, so even u32 duplicates need ids of their own.
    this.table = new SlotTable();
  }
}

/**
 * A `Heap` that can be read and popped at both ends, in O(log n). `order` picks the end of `pop`.
 *
 * @example
 * const prices = new DoubleEndedHeap<number>();
 * prices.pushMany([12, 7, 30]);
 * prices.popMin(); // 7
 * prices.popMax(); // 30
 */
const TypedDoubleEndedHeap = DoubleEndedHeap as unknown as QueueConstructor<"DoubleEndedHeap">;
interface TypedDoubleEndedHeap<Item = unknown, Score = number>
  extends HeapClass<Item, Score>,
    BothEnds<Item, Score> {}

export { TypedDoubleEndedHeap as DoubleEndedHeap };
