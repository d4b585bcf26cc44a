// Top-N, double-ended, median and quantile contenders.

import FlatQueue from "flatqueue";
import { FixedReverseHeap } from "mnemonist";
import { PriorityDeque } from "priority-deque";
import { DoubleEndedHeap, MedianHeap, QuantileHeap, TopN, topIndices, topN } from "wasm-pqueue";
import { OUR_JS, OURS } from "../suite.ts";
import { type Engine, watch } from "./engine.ts";

/** Gives the highest `limit` scores, highest first. */
export type FindTop = (scores: Float64Array, limit: number) => ArrayLike<number>;

/** The positions of the best scores, worst first. An inline test skips those that cannot win. */
function bestInFlatQueue(
  scores: ArrayLike<number>,
  limit: number,
  Scores: Float32ArrayConstructor | Float64ArrayConstructor,
): FlatQueue<number> {
  const heap = new FlatQueue<number>(limit, Scores, Uint32Array);
  for (let index = 0; index < limit; index++) heap.push(index, scores[index]);
  let threshold = heap.peekValue() as number;
  for (let index = limit; index < scores.length; index++) {
    if (scores[index] <= threshold) continue;
    heap.pop();
    heap.push(index, scores[index]);
    threshold = heap.peekValue() as number;
  }
  return heap;
}

const TOP_RIVALS: Record<string, FindTop> = {
  "flatqueue behind a threshold"(scores, limit) {
    const heap = bestInFlatQueue(scores, limit, Float64Array);
    return Array.from({ length: limit }, () => scores[heap.pop() as number]).reverse();
  },
  "mnemonist FixedReverseHeap"(scores, limit) {
    const heap = new FixedReverseHeap<number>(Float64Array, (a, b) => b - a, limit);
    for (let index = 0; index < scores.length; index++) heap.push(scores[index]);
    return heap.consume();
  },
};

function pushEach(engine?: Engine): FindTop {
  return (scores, limit) => {
    const top = watch(new TopN(limit, { items: "u32", engine }), engine);
    for (let index = 0; index < scores.length; index++) top.push(index, scores[index]);
    return [...top.scores()];
  };
}

export const TOP_IN_BULK: Record<string, FindTop> = {
  [OURS]: (scores, limit) => topN(scores, limit),
  [OUR_JS]: (scores, limit) => topN(scores, limit, { engine: "js" }),
  ...TOP_RIVALS,
};

export const TOP_BY_PUSHES: Record<string, FindTop> = {
  [OURS]: pushEach(),
  [OUR_JS]: pushEach("js"),
  ...TOP_RIVALS,
};

/** Gives the positions of the highest `limit` scores, highest first. */
export type FindTopIndices = (scores: Float32Array, limit: number) => ArrayLike<number>;

export const TOP_INDICES: Record<string, FindTopIndices> = {
  [OURS]: (scores, limit) => topIndices(scores, limit),
  [OUR_JS]: (scores, limit) => topIndices(scores, limit, { engine: "js" }),
  "flatqueue behind a threshold"(scores, limit) {
    const heap = bestInFlatQueue(scores, limit, Float32Array);
    const best = new Uint32Array(limit);
    for (let rank = limit - 1; rank >= 0; rank--) best[rank] = heap.pop() as number;
    return best;
  },
};

/** Each value is its own score. */
export interface Deque {
  push(value: number): unknown;
  popMin(): number | undefined;
  popMax(): number | undefined;
}

export const DEQUES: Record<string, () => Deque> = {
  [OURS]: () => watch(new DoubleEndedHeap({ items: "u32", scores: "u32" })),
  [OUR_JS]: () => new DoubleEndedHeap({ items: "u32", scores: "u32", engine: "js" }),
  "priority-deque"() {
    const deque = new PriorityDeque<number>({ compare: (a, b) => a - b });
    return {
      push: (value) => deque.push(value),
      popMin: () => deque.pop(),
      popMax: () => deque.shift(),
    };
  },
};

export interface RunningMedian {
  push(value: number): void;
  median(): number | undefined;
  clear(): void;
}

class TwoFlatQueues implements RunningMedian {
  /** Negated, so that the highest is first. */
  private readonly low: FlatQueue<number>;
  private readonly high: FlatQueue<number>;

  constructor(capacity: number) {
    this.low = new FlatQueue<number>(capacity, Float64Array, Uint8Array);
    this.high = new FlatQueue<number>(capacity, Float64Array, Uint8Array);
  }

  push(value: number): void {
    const { low, high } = this;
    if (low.length === 0 || value <= -(low.peekValue() as number)) low.push(0, -value);
    else high.push(0, value);
    if (low.length > high.length + 1) {
      high.push(0, -(low.peekValue() as number));
      low.pop();
    } else if (high.length > low.length) {
      low.push(0, -(high.peekValue() as number));
      high.pop();
    }
  }

  median(): number {
    const below = -(this.low.peekValue() as number);
    if (this.low.length > this.high.length) return below;
    return (below + (this.high.peekValue() as number)) / 2;
  }

  clear(): void {
    this.low.clear();
    this.high.clear();
  }
}

export const MEDIANS: Record<string, (capacity: number) => RunningMedian> = {
  [OURS]: (capacity) => watch(new MedianHeap({ capacity })),
  [OUR_JS]: (capacity) => new MedianHeap({ capacity, engine: "js" }),
  "two flatqueues": (capacity) => new TwoFlatQueues(capacity),
};

export interface RunningQuantile {
  /** Pushes a value, and gives the quantile. */
  next(value: number): number | undefined;
  clear(): void;
}

export function quantileHeap(q: number, window?: number, engine?: Engine): RunningQuantile {
  const heap = watch(new QuantileHeap(q, { window, engine }), engine);
  return {
    next(value): number | undefined {
      heap.push(value);
      return heap.quantile();
    },
    clear: () => heap.clear(),
  };
}

export function medianHeap(window?: number): RunningQuantile {
  const heap = watch(new MedianHeap({ window }));
  return {
    next(value): number | undefined {
      heap.push(value);
      return heap.median();
    },
    clear: () => heap.clear(),
  };
}
