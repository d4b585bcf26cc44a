import FlatQueue from "flatqueue";
import { MinQueue } from "heapify";
import { Heap } from "wasm-pqueue";
import { OUR_JS, OURS } from "../suite.ts";
import { type Engine, watch } from "./engine.ts";

export interface Sorted {
  items: ArrayLike<number>;
  scores: ArrayLike<number>;
}

/** Puts all entries in, then takes all out into new arrays. */
export type RoundTrip = (items: Uint32Array, scores: Uint32Array) => Sorted;

function ours(engine?: Engine): (capacity: number) => RoundTrip {
  return (capacity) => {
    const heap = watch(
      new Heap({ order: "min", items: "u32", scores: "u32", capacity, engine }),
      engine,
    );
    return (items, scores) => {
      heap.pushMany(items, scores);
      return heap.popMany(items.length);
    };
  };
}

function popAll(count: number, peekScore: () => unknown, pop: () => unknown): Sorted {
  const items = new Uint32Array(count);
  const scores = new Uint32Array(count);
  for (let index = 0; index < count; index++) {
    scores[index] = peekScore() as number;
    items[index] = pop() as number;
  }
  return { items, scores };
}

export const BULK: Record<string, (capacity: number) => RoundTrip> = {
  [OURS]: ours(),
  [OUR_JS]: ours("js"),
  flatqueue(capacity) {
    const heap = new FlatQueue<number>(capacity, Uint32Array, Uint32Array);
    const peekScore = (): unknown => heap.peekValue();
    const pop = (): unknown => heap.pop();
    return (items, scores) => {
      for (let index = 0; index < items.length; index++) heap.push(items[index], scores[index]);
      return popAll(items.length, peekScore, pop);
    };
  },
  heapify(capacity) {
    let heap: MinQueue;
    const peekScore = (): unknown => heap.peekPriority();
    const pop = (): unknown => heap.pop();
    return (items, scores) => {
      // Its constructor is its bulk call, and builds the heap in O(n).
      heap = new MinQueue(capacity, items as never, scores as never);
      return popAll(items.length, peekScore, pop);
    };
  },
};
