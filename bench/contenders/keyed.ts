// Queues whose scores change, lowest first. Ids are dense, so the rivals index typed arrays by them.

import { FibonacciHeap, type INode } from "@tyriar/fibonacci-heap";
import FlatQueue from "flatqueue";
import { PriorityQueue } from "wasm-pqueue";
import { OUR_JS, OURS } from "../suite.ts";
import type { Width } from "../workloads/inputs.ts";
import { watch } from "./engine.ts";
import { INDEXED, IndexedQueue } from "./indexed.ts";

export interface KeyedQueue<Item = number> {
  /** Inserts or replaces. */
  push(item: Item, score: number): unknown;
  /** Adds to the score, or inserts. */
  update(item: Item, delta: number): unknown;
  /** Lowers the score, or inserts. */
  pushIfLower(item: Item, score: number): unknown;
  pop(): Item | undefined;
  peek(): Item | undefined;
  peekScore(): number | undefined;
  clear(): unknown;
}

/** `writes` is the most pushes between two clears, which lazy deletion needs room for. */
export type MakeKeyed<Item = number> = (
  size: number,
  writes: number,
  scores?: Width,
) => KeyedQueue<Item>;

const ABSENT = -1;

/** Leaves old entries in the heap, and skips those whose score is no longer current. */
class LazyFlatQueue implements KeyedQueue {
  private readonly heap: FlatQueue<number>;
  private readonly current: Int32Array | Float64Array;

  constructor(size: number, writes: number, scores: Width = "u32") {
    const Scores = scores === "u32" ? Int32Array : Float64Array;
    this.heap = new FlatQueue<number>(writes, Scores, Uint32Array);
    this.current = new Scores(size).fill(ABSENT);
  }

  push(id: number, score: number): void {
    this.current[id] = score;
    this.heap.push(id, score);
  }

  update(id: number, delta: number): void {
    const previous = this.current[id];
    this.push(id, previous === ABSENT ? delta : previous + delta);
  }

  pushIfLower(id: number, score: number): void {
    const previous = this.current[id];
    if (previous === ABSENT || score < previous) this.push(id, score);
  }

  peekScore(): number | undefined {
    const { heap, current } = this;
    while (heap.length > 0 && current[heap.peek() as number] !== heap.peekValue()) heap.pop();
    return heap.peekValue();
  }

  peek(): number | undefined {
    return this.peekScore() === undefined ? undefined : this.heap.peek();
  }

  pop(): number | undefined {
    if (this.peekScore() === undefined) return undefined;
    const id = this.heap.pop() as number;
    this.current[id] = ABSENT;
    return id;
  }

  /** Called once every live entry has been popped, so the stale rest is dropped for free. */
  clear(): void {
    this.heap.clear();
  }
}

class Fibonacci implements KeyedQueue {
  private readonly heap: FibonacciHeap<number, number> = new FibonacciHeap((a, b) => a.key - b.key);
  private readonly nodes: (INode<number, number> | undefined)[];

  constructor(size: number) {
    this.nodes = new Array(size).fill(undefined);
  }

  push(id: number, score: number): void {
    const node = this.nodes[id];
    if (node !== undefined && score <= node.key) {
      this.heap.decreaseKey(node, score);
      return;
    }
    if (node !== undefined) this.heap.delete(node);
    this.nodes[id] = this.heap.insert(score, id);
  }

  update(id: number, delta: number): void {
    this.push(id, (this.nodes[id]?.key ?? 0) + delta);
  }

  pushIfLower(id: number, score: number): void {
    const node = this.nodes[id];
    if (node === undefined || score < node.key) this.push(id, score);
  }

  peekScore(): number | undefined {
    return this.heap.findMinimum()?.key;
  }

  peek(): number | undefined {
    return this.heap.findMinimum()?.value;
  }

  pop(): number | undefined {
    const id = this.heap.extractMinimum()?.value;
    if (id !== undefined) this.nodes[id] = undefined;
    return id;
  }

  clear(): void {
    this.heap.clear();
  }
}

/** Gives a rival string keys for the least `Map` work there can be: the same as ours does. */
class WithStrings implements KeyedQueue<string> {
  private readonly queue: KeyedQueue;
  private readonly ids: Map<string, number> = new Map();
  private readonly keys: string[] = [];

  constructor(queue: KeyedQueue) {
    this.queue = queue;
  }

  push(key: string, score: number): void {
    this.queue.push(this.idOf(key), score);
  }

  update(key: string, delta: number): void {
    this.queue.update(this.idOf(key), delta);
  }

  pushIfLower(key: string, score: number): void {
    this.queue.pushIfLower(this.idOf(key), score);
  }

  peekScore(): number | undefined {
    return this.queue.peekScore();
  }

  peek(): string {
    return this.keys[this.queue.peek() as number];
  }

  pop(): string {
    const key = this.keys[this.queue.pop() as number];
    this.ids.delete(key);
    return key;
  }

  clear(): void {
    this.queue.clear();
  }

  private idOf(key: string): number {
    let id = this.ids.get(key);
    if (id === undefined) {
      // The workloads insert only before they pop, so the count is a free id.
      id = this.ids.size;
      this.ids.set(key, id);
      this.keys[id] = key;
    }
    return id;
  }
}

const LAZY = "flatqueue, lazy deletion";
const FIBONACCI = "@tyriar/fibonacci-heap";
const MIN_U32 = { order: "min", scores: "u32" } as const;

export const KEYED: Record<string, MakeKeyed> = {
  [OURS]: (capacity, _writes, scores = "u32") =>
    watch(new PriorityQueue<number, number>({ order: "min", scores, items: "u32", capacity })),
  [OUR_JS]: (capacity, _writes, scores = "u32") =>
    new PriorityQueue<number, number>({
      order: "min",
      scores,
      items: "u32",
      capacity,
      engine: "js",
    }),
  [LAZY]: (size, writes, scores) => new LazyFlatQueue(size, writes, scores),
  [INDEXED]: (size) => new IndexedQueue(size),
  [FIBONACCI]: (size) => new Fibonacci(size),
};

export const STRING_KEYED: Record<string, MakeKeyed<string>> = {
  [OURS]: (capacity) => watch(new PriorityQueue<string>({ ...MIN_U32, capacity })),
  [OUR_JS]: (capacity) => new PriorityQueue<string>({ ...MIN_U32, capacity, engine: "js" }),
  [LAZY]: (size, writes) => new WithStrings(new LazyFlatQueue(size, writes)),
  [INDEXED]: (size) => new WithStrings(new IndexedQueue(size)),
  [FIBONACCI]: (size) => new WithStrings(new Fibonacci(size)),
};
