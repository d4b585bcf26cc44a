import { ABSENT, FourWayHeap } from "../../examples/demo/queues/indexed-heap.ts";

/** What a careful programmer writes by hand for dense ids. It checks nothing, and ties have no order. */
export const INDEXED = "indexed 4-way heap";

export class IndexedQueue extends FourWayHeap {
  update(id: number, delta: number): void {
    const place = this.places[id];
    this.push(id, place === ABSENT ? delta : this.times[place] + delta);
  }

  pushIfLower(id: number, score: number): void {
    const place = this.places[id];
    if (place === ABSENT || score < this.times[place]) this.push(id, score);
  }

  peekScore(): number | undefined {
    return this.size > 0 ? this.times[0] : undefined;
  }

  pop(): number | undefined {
    if (this.size === 0) return undefined;
    const { cells, times, places } = this;
    const first = cells[0];
    const last = --this.size;
    const time = times[last];
    times[last] = Infinity;
    places[cells[last]] = 0;
    if (last > 0) this.push(cells[last], time);
    places[first] = ABSENT;
    return first;
  }

  clear(): void {
    while (this.size > 0) this.pop();
  }
}
