// Queues of event objects that can be moved, earliest first.

import FlatQueue from "flatqueue";
import { AddressableHeap, PriorityQueue } from "wasm-pqueue";
import { OURS } from "../suite.ts";
import { watch } from "./engine.ts";
import { INDEXED, IndexedQueue } from "./indexed.ts";

export interface TimedEvent {
  readonly id: number;
  due: number;
  /** The queue's to use, for a handle or a flag. */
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

/** Every push names one of four ranks, and a move keeps it. */
class Ranked implements EventQueue {
  private readonly heap: AddressableHeap<TimedEvent>;

  constructor(capacity: number) {
    this.heap = watch(new AddressableHeap({ order: "min", capacity, ranks: true }));
  }

  add(event: TimedEvent): void {
    event.place = this.heap.push(event, event.due, event.id & 3);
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

/** It needs events that are numbered from 0, which ours does not. */
class ById implements EventQueue {
  private readonly heap: IndexedQueue;
  private readonly events: TimedEvent[] = [];

  constructor(size: number) {
    this.heap = new IndexedQueue(size);
  }

  add(event: TimedEvent): void {
    this.events[event.id] = event;
    this.move(event);
  }

  move(event: TimedEvent): void {
    this.heap.push(event.id, event.due);
  }

  pop(): TimedEvent {
    return this.events[this.heap.pop() as number];
  }
}

export const EVENT_QUEUES: Record<string, (size: number) => EventQueue> = {
  [OURS]: (size) => new ByHandle(size),
  [`${OURS}, PriorityQueue`]: (size) => new ByItem(size),
  "flatqueue, lazy deletion": () => new Lazy(),
  [INDEXED]: (size) => new ById(size),
};

export const RANKED_OR_NOT: Record<string, (size: number) => EventQueue> = {
  "without ranks": (size) => new ByHandle(size),
  "with ranks": (size) => new Ranked(size),
};
