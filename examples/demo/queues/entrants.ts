import { PriorityQueue } from "wasm-pqueue";
import type { EventQueue } from "./event-queue.ts";
import { BinaryHeap, FourWayHeap } from "./indexed-heap.ts";
import { LazyFlatQueue } from "./lazy-flatqueue.ts";

/** The queues that can race, by the name that the page shows. */
export const ENTRANTS = {
  "wasm-pqueue": (capacity) => new PriorityQueue({ order: "min", items: "u32", capacity }),
  "4-way heap": (capacity) => new FourWayHeap(capacity),
  "binary heap": (capacity) => new BinaryHeap(capacity),
  flatqueue: (capacity) => new LazyFlatQueue(capacity),
} satisfies Record<string, (capacity: number) => EventQueue>;

export type EntrantName = keyof typeof ENTRANTS;
