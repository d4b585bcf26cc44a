import type { KeyedEngine } from "../engine/engine.ts";
import { TwinHeap } from "../engine/twin-heap.ts";
import { type BothEnds, withBothEnds } from "./both-ends.ts";
import { PriorityQueueClass } from "./priority-queue.ts";
import type { QueueConstructor } from "./types.ts";

const Base = /* @__PURE__ */ withBothEnds(PriorityQueueClass);

class DoubleEndedQueue<Item, Score> extends Base<Item, Score> {
  protected override createCore(): KeyedEngine<Score> {
    return TwinHeap.create(this.engine, this.engineSettings(true));
  }
}

/**
 * A `PriorityQueue` that can be read and popped at both ends. `order` picks the end of `pop`.
 *
 * @example
 * const cache = new DoubleEndedQueue<string>();
 * cache.update("hot", 9);
 * cache.update("cold", 1);
 * cache.popMin(); // "cold"
 */
const TypedDoubleEndedQueue = DoubleEndedQueue as unknown as QueueConstructor<"DoubleEndedQueue">;
interface TypedDoubleEndedQueue<Item = unknown, Score = number>
  extends PriorityQueueClass<Item, Score>,
    BothEnds<Item, Score> {}

export { TypedDoubleEndedQueue as DoubleEndedQueue };
