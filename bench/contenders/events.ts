// Queues of event objects that can be moved, earliest first.

import FlatQueue from "flatqueue";
import { AddressableHeap, PriorityQueue } from "wasm-pqueue";
import { OURS } from "../suite.ts";
import { watch } from "./engine.ts";

export interface TimedEvent {
  readonly id: number;
  due: number;
  /** The queue's to use, for a handle or a position. */
  place: number;
}

/** Each call takes the time from the event. */
export interface EventQueue {
  add(event: TimedEvent): void;
  move(event: TimedEvent): void;
  pop(): TimedEvent;
}

class ByHandle implements EventQueue {
  private readonly heap: AddressableHeap<TimedEvent>;

  constructor(capacity: number) {
    this.heap = watch(new AddressableHeap({ order: "min", capacity }));
  }

  add(event: TimedEvent): void {
    event.place = this.heap.push(event, event.due);
  }

  move(event: TimedEvent): void {
    this.heap.change(event.place, event.due);
  }

  pop(): TimedEvent {
    return this.heap.pop() as TimedEvent;
  }
}

class ByItem implements EventQueue {
  private readonly queue: PriorityQueue<TimedEvent>;

  constructor(capacity: number) {
    this.queue = watch(new PriorityQueue({ order: "min", capacity }));
  }

  add(event: TimedEvent): void {
    this.queue.push(event, event.due);
  }

  move(event: TimedEvent): void {
    this.queue.push(event, event.due);
  }

  pop(): TimedEvent {
    return this.queue.pop() as TimedEvent;
  }
}

/** Leaves the old entry in the heap, and skips it when its time is no longer the event's. */
class Lazy implements EventQueue {
  private readonly heap: FlatQueue<TimedEvent> = new FlatQueue();

  add(event: TimedEvent): void {
    event.place = 1;
    this.heap.push(event, event.due);
  }

  move(event: TimedEvent): void {
    this.heap.push(event, event.due);
  }

  pop(): TimedEvent {
    for (;;) {
      const time = this.heap.peekValue();
      const event = this.heap.pop() as TimedEvent;
      if (event.due !== time || event.place === 0) continue;
      event.place = 0;
      return event;
    }
  }
}

/** A binary heap that keeps each event's position in the event, as many libraries have. */
class Indexed implements EventQueue {
  private readonly events: TimedEvent[] = [];
  private readonly times: Float64Array;
  private size = 0;

  constructor(capacity: number) {
    this.times = new Float64Array(capacity);
  }

  add(event: TimedEvent): void {
    this.raise(event, event.due, this.size++);
  }

  move(event: TimedEvent): void {
    const { due, place } = event;
    if (due < this.times[place]) this.raise(event, due, place);
    else this.sink(event, due, place);
  }

  pop(): TimedEvent {
    const first = this.events[0];
    const last = --this.size;
    if (last > 0) this.sink(this.events[last], this.times[last], 0);
    return first;
  }

  private raise(event: TimedEvent, time: number, from: number): void {
    let place = from;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (this.times[parent] <= time) break;
      this.put(this.events[parent], this.times[parent], place);
      place = parent;
    }
    this.put(event, time, place);
  }

  private sink(event: TimedEvent, time: number, from: number): void {
    const { times, size } = this;
    let place = from;
    for (let child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size) child += +(times[child + 1] < times[child]);
      if (times[child] >= time) break;
      this.put(this.events[child], times[child], place);
      place = child;
    }
    this.put(event, time, place);
  }

  private put(event: TimedEvent, time: number, place: number): void {
    this.events[place] = event;
    this.times[place] = time;
    event.place = place;
  }
}

export const EVENT_QUEUES: Record<string, (size: number) => EventQueue> = {
  [OURS]: (size) => new ByHandle(size),
  [`${OURS}, PriorityQueue`]: (size) => new ByItem(size),
  "flatqueue, lazy deletion": () => new Lazy(),
  "a binary heap with positions": (size) => new Indexed(size),
};
