import { HEAPS, type PlainHeap } from "../contenders/heaps.ts";
import { KEYED } from "../contenders/keyed.ts";
import { mapValues, OURS } from "../suite.ts";

export type Queue = Pick<PlainHeap, "push" | "pop" | "peekScore">;

// The Fibonacci heap would take minutes here, and is far from the best in every other table.
const { [OURS]: ourQueue, "@tyriar/fibonacci-heap": _, ...otherQueues } = KEYED;

export const RESERVED: Record<string, (size: number) => Queue> = {
  PriorityQueue: (size) => ourQueue(size, size),
  Heap: (size) => HEAPS[OURS]("u32", size),
  ...mapValues(otherQueues, (make) => (size: number) => make(size, size)),
};

export const GROWING: Record<string, () => Queue> = {
  "PriorityQueue, growing": () => ourQueue(0, 0),
  "Heap, growing": () => HEAPS[OURS]("u32"),
};
