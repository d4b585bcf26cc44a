import FlatQueue from "flatqueue";
import type { EventQueue } from "./event-queue.ts";

/** A full heap is rebuilt without its stale entries. A larger one fills later, but is slower. */
const ROOM_FOR_EACH_CELL = 1.5;

/** flatqueue cannot move an entry, so the old one stays, and is skipped when it reaches the top. */
export class LazyFlatQueue implements EventQueue {
  private readonly heap: FlatQueue<number>;
  /** Each cell's current time, or NaN if the cell is not queued. */
  private readonly times: Float64Array;

  constructor(cellCount: number) {
    this.heap = new FlatQueue(Math.ceil(ROOM_FOR_EACH_CELL * cellCount), Float64Array, Uint32Array);
    this.times = new Float64Array(cellCount).fill(Number.NaN);
  }

  peek(): number | undefined {
    const { heap, times } = this;
    while (heap.length > 0 && times[heap.peek() as number] !== heap.peekValue()) heap.pop();
    return heap.peek();
  }

  push(cell: number, time: number): void {
    const { heap, times } = this;
    times[cell] = time;
    if (heap.length < heap.capacity) heap.push(cell, time);
    else this.dropOldEntries();
  }

  private dropOldEntries(): void {
    const { heap, times } = this;
    heap.clear();
    for (let cell = 0; cell < times.length; cell++) {
      if (!Number.isNaN(times[cell])) heap.push(cell, times[cell]);
    }
  }
}
