// Plain heaps, lowest first, each in the fastest form that we could find for it.

import FastPriorityQueue from "fastpriorityqueue";
import FlatQueue from "flatqueue";
import { Heap as HeapJs } from "heap-js";
import { MinQueue } from "heapify";
import { Heap as MnemonistHeap } from "mnemonist";
import TinyQueue from "tinyqueue";
import { Heap } from "wasm-pqueue";
import { OUR_JS, OURS } from "../suite.ts";
import type { Width } from "../workloads/inputs.ts";
import { type Engine, watch } from "./engine.ts";

export interface PlainHeap<Item = number> {
  readonly size: number;
  push(item: Item, score: number): unknown;
  pop(): Item | undefined;
  peekScore(): number | undefined;
  clear(): unknown;
}

/** All that a fill and a drain need, which most libraries have with no adapter. */
export type BareHeap<Item = number> = Pick<PlainHeap<Item>, "push" | "pop">;

/** With no capacity, a heap starts as small as it does by default. */
export type MakeHeap = (width: Width, capacity?: number) => PlainHeap;

export interface Job {
  readonly id: number;
  readonly score: number;
}

function arrayFor(width: Width): Uint32ArrayConstructor | Float64ArrayConstructor {
  return width === "u32" ? Uint32Array : Float64Array;
}

class Flat<Item> extends FlatQueue<Item> {
  get size(): number {
    return this.length;
  }

  peekScore(): number | undefined {
    return this.peekValue();
  }
}

class Heapify extends MinQueue {
  peekScore(): number {
    return this.peekPriority();
  }
}

/** A heap of values that it orders with a comparator. */
interface ValueHeap<Value> {
  size(): number;
  push(value: Value): unknown;
  pop(): Value | undefined;
  peek(): Value | undefined;
}

type MakeValueHeap = <Value>(
  compare: (a: Value, b: Value) => number,
  isLess: (a: Value, b: Value) => boolean,
) => ValueHeap<Value>;

const VALUE_HEAPS: Record<string, MakeValueHeap> = {
  fastpriorityqueue(_compare, isLess) {
    const heap = new FastPriorityQueue(isLess);
    return {
      size: () => heap.size,
      push: (value) => heap.add(value),
      pop: () => heap.poll(),
      peek: () => heap.peek(),
    };
  },
  tinyqueue(compare) {
    const heap = new TinyQueue([], compare);
    return {
      size: () => heap.length,
      push: (value) => heap.push(value),
      pop: () => heap.pop(),
      peek: () => heap.peek(),
    };
  },
  "heap-js": (compare) => new HeapJs(compare),
  mnemonist(compare) {
    const heap = new MnemonistHeap(compare);
    return {
      size: () => heap.size,
      push: (value) => heap.push(value),
      pop: () => heap.pop(),
      peek: () => heap.peek(),
    };
  },
};

abstract class OverValues<Value> {
  protected readonly heap: ValueHeap<Value>;

  constructor(heap: ValueHeap<Value>) {
    this.heap = heap;
  }

  get size(): number {
    return this.heap.size();
  }

  clear(): void {
    while (this.heap.size() > 0) this.heap.pop();
  }
}

const ID_RANGE = 2 ** 22;

/** An integer score and its id share one double, so nothing is allocated. */
class Packed extends OverValues<number> implements PlainHeap {
  constructor(make: MakeValueHeap) {
    super(
      make<number>(
        (a, b) => a - b,
        (a, b) => a < b,
      ),
    );
  }

  push(id: number, score: number): void {
    this.heap.push(score * ID_RANGE + id);
  }

  pop(): number {
    return (this.heap.pop() as number) & (ID_RANGE - 1);
  }

  peekScore(): number {
    return Math.floor((this.heap.peek() as number) / ID_RANGE);
  }
}

abstract class OverJobs extends OverValues<Job> {
  constructor(make: MakeValueHeap) {
    super(
      make<Job>(
        (a, b) => a.score - b.score,
        (a, b) => a.score < b.score,
      ),
    );
  }

  peekScore(): number | undefined {
    return this.heap.peek()?.score;
  }
}

class Boxed extends OverJobs implements PlainHeap {
  push(id: number, score: number): void {
    this.heap.push({ id, score });
  }

  pop(): number | undefined {
    return this.heap.pop()?.id;
  }
}

/** The objects carry their own scores, so they need no wrapper. */
class Jobs extends OverJobs implements PlainHeap<Job> {
  push(job: Job): void {
    this.heap.push(job);
  }

  pop(): Job | undefined {
    return this.heap.pop();
  }
}

function eachValueHeap<Made>(adapt: (make: MakeValueHeap) => Made): Record<string, Made> {
  return Object.fromEntries(Object.entries(VALUE_HEAPS).map(([name, make]) => [name, adapt(make)]));
}

function ours(engine?: Engine): MakeHeap {
  return (scores, capacity) =>
    watch(new Heap({ order: "min", items: "u32", scores, capacity, engine }), engine);
}

export const HEAPS: Record<string, MakeHeap> = {
  [OURS]: ours(),
  [OUR_JS]: ours("js"),
  flatqueue: (width, capacity) => new Flat<number>(capacity, arrayFor(width), Uint32Array),
  heapify: (width, capacity) =>
    new Heapify(capacity, [], [], Uint32Array, arrayFor(width) as never),
  ...eachValueHeap<MakeHeap>(
    (make) => (width) => (width === "u32" ? new Packed(make) : new Boxed(make)),
  ),
};

// Both libraries take any array class for their items, though their types name only typed ones.
const ObjectArray = Array as never;

/** Ours has default options and so pops the highest first; the rivals get their capacity. */
export const OBJECT_HEAPS: Record<string, (capacity: number) => PlainHeap<Job>> = {
  [OURS]: () => watch(new Heap<Job>()),
  [OUR_JS]: () => new Heap<Job>({ engine: "js" }),
  flatqueue: (capacity) => new Flat<Job>(capacity, Float64Array, ObjectArray),
  heapify: (capacity) => new Heapify(capacity, [], [], ObjectArray, Float64Array as never) as never,
  ...eachValueHeap((make) => () => new Jobs(make)),
};
