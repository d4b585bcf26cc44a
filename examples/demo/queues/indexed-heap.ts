import type { EventQueue } from "./event-queue.ts";

export const ABSENT = -1;
const MAX_CHILDREN = 4;

/** A heap in typed arrays that knows where each cell is, and moves its entry in place. */
abstract class IndexedHeap implements EventQueue {
  protected size = 0;
  protected readonly cells: Int32Array;
  /** `Infinity` from `size` on, so that missing children need no check. */
  protected readonly times: Float64Array;
  protected readonly places: Int32Array;

  constructor(cellCount: number) {
    this.cells = new Int32Array(cellCount);
    this.times = new Float64Array(cellCount + MAX_CHILDREN).fill(Infinity);
    this.places = new Int32Array(cellCount).fill(ABSENT);
  }

  peek(): number | undefined {
    return this.size > 0 ? this.cells[0] : undefined;
  }

  push(cell: number, time: number): void {
    const { cells, times, places } = this;
    const start = places[cell] === ABSENT ? this.size++ : places[cell];
    const { size } = this;
    let hole = start;
    while (hole > 0) {
      const parent = this.parent(hole);
      if (times[parent] <= time) break;
      times[hole] = times[parent];
      cells[hole] = cells[parent];
      places[cells[hole]] = hole;
      hole = parent;
    }
    if (hole === start) {
      for (let first = this.firstChild(hole); first < size; first = this.firstChild(hole)) {
        const child = this.earliestChild(times, first);
        if (times[child] >= time) break;
        times[hole] = times[child];
        cells[hole] = cells[child];
        places[cells[hole]] = hole;
        hole = child;
      }
    }
    times[hole] = time;
    cells[hole] = cell;
    places[cell] = hole;
  }

  protected abstract parent(place: number): number;
  protected abstract firstChild(place: number): number;
  /** Uses arithmetic, since the processor cannot predict a branch on which child is earliest. */
  protected abstract earliestChild(times: Float64Array, first: number): number;
}

export class BinaryHeap extends IndexedHeap {
  protected parent(place: number): number {
    return (place - 1) >> 1;
  }

  protected firstChild(place: number): number {
    return 2 * place + 1;
  }

  protected earliestChild(times: Float64Array, first: number): number {
    return first + +(times[first + 1] < times[first]);
  }
}

/** Half as deep as a binary heap, so it has fewer cache misses. */
export class FourWayHeap extends IndexedHeap {
  protected parent(place: number): number {
    return (place - 1) >> 2;
  }

  protected firstChild(place: number): number {
    return 4 * place + 1;
  }

  protected earliestChild(times: Float64Array, first: number): number {
    const left = first + +(times[first + 1] < times[first]);
    const right = first + 2 + +(times[first + 3] < times[first + 2]);
    return left + (right - left) * +(times[right] < times[left]);
  }
}
