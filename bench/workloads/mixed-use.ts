// What else a real program does with the package before its hot loop.

import {
  DoubleEndedHeap,
  DoubleEndedQueue,
  Heap,
  MedianHeap,
  PriorityQueue,
  TopN,
} from "wasm-pqueue";
import { ensure } from "../suite.ts";

const COUNT = 20_000;

interface AnyQueue {
  readonly size: number;
  push(item: unknown, score: unknown): unknown;
  peekScore(): unknown;
  pop(): unknown;
}

function scrambled(index: number): number {
  return Math.imul(index, 0x9e3779b1) >>> 8;
}

function exercise(
  queue: AnyQueue,
  item: (n: number) => unknown,
  score: (n: number) => unknown,
): void {
  for (let index = 0; index < COUNT; index++) queue.push(item(index), score(scrambled(index)));
  ensure(queue.size === COUNT, "every entry");
  while (queue.peekScore() !== undefined) queue.pop();
}

/** Every class, with every kind of item and score, and a comparator. */
export function useEveryClass(): void {
  for (const Queue of [Heap, PriorityQueue, DoubleEndedHeap, DoubleEndedQueue]) {
    const make = (options?: object): AnyQueue => new (Queue as typeof Heap)(options);
    exercise(
      make(),
      (id) => ({ id }),
      (score) => score / 3,
    );
    exercise(make({ items: "u32", scores: "u32", order: "min" }), Number, Number);
    exercise(make({ scores: "i64" }), String, BigInt);
    exercise(make({ compare: (a: string, b: string) => (a < b ? -1 : +(a > b)) }), Number, String);
  }
  const top = new TopN(100);
  const median = new MedianHeap();
  for (let index = 0; index < COUNT; index++) {
    top.push(scrambled(index));
    median.push(scrambled(index));
  }
}

/** Queues of this capacity each get a WASM instance of their own. */
export function useOtherInstances(): void {
  const options = { order: "min", items: "u32", scores: "u32", capacity: 2_000_000 } as const;
  for (const Queue of [Heap, PriorityQueue, Heap, PriorityQueue]) {
    exercise(new (Queue as typeof Heap)(options), Number, Number);
  }
}
