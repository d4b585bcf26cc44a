import { describe, expect, test } from "vitest";
import {
  DoubleEndedHeap,
  DoubleEndedQueue,
  Heap,
  MedianHeap,
  PriorityQueue,
  QuantileHeap,
  TopN,
} from "../../src/index.ts";

/** Its constructor takes other arguments than its base class's. */
const named = (Base) =>
  class Named extends Base {
    constructor(label, ...rest) {
      super(...rest);
      this.label = label;
    }
  };

describe.each(["wasm", "js"])("on %s, the clone of a subclass", (engine) => {
  const options = { order: "min", scores: "u32", engine };

  test.each([
    ["Heap", Heap, [options]],
    ["PriorityQueue", PriorityQueue, [options]],
    ["DoubleEndedHeap", DoubleEndedHeap, [options]],
    ["DoubleEndedQueue", DoubleEndedQueue, [options]],
    ["TopN", TopN, [50, options]],
  ])("of %s keeps its options, class and fields", (_name, Base, args) => {
    const Named = named(Base);
    const original = new Named("jobs", ...args);
    original.pushMany([2, 1]);
    const copy = original.clone();
    copy.push(3);
    expect(copy).toBeInstanceOf(Named);
    expect(copy.label).toBe("jobs");
    expect([...copy.scores()]).toEqual([1, 2, 3]);
    expect(original.size).toBe(2);
  });

  test("of MedianHeap keeps its window", () => {
    const original = new (named(MedianHeap))("delays", { window: 2, scores: "u32", engine });
    original.pushMany([1, 3]);
    const copy = original.clone();
    copy.push(9);
    expect([copy.label, copy.median(), original.median()]).toEqual(["delays", 6, 2]);
  });

  test("of QuantileHeap keeps its quantile and window", () => {
    const original = new (named(QuantileHeap))("delays", 0.75, { window: 2, engine });
    original.pushMany([1, 5]);
    const copy = original.clone();
    copy.push(9);
    expect([copy.label, copy.quantile(), original.quantile()]).toEqual(["delays", 8, 4]);
  });
});

test("a subclass that copies our static members still clones with its entries", () => {
  class Hoisting extends Heap {
    constructor() {
      super({ order: "min" });
    }
  }
  const { prototype: _own, ...statics } = Object.getOwnPropertyDescriptors(Heap);
  Object.defineProperties(Hoisting, statics);
  const heap = new Hoisting();
  heap.push("job", 1);
  expect(heap.clone()).toBeInstanceOf(Hoisting);
  expect([...heap.clone()]).toEqual([["job", 1]]);
});

test("a subclass's push gets the score as tryPush was given it", () => {
  const seen = [];
  class Watching extends Heap {
    push(item, score) {
      seen.push(score);
      return super.push(item, score);
    }
  }
  const heap = new Watching({ scores: "u32" });
  heap.tryPush("job", -0);
  expect(seen).toEqual([-0]);
  expect(heap.peekScore()).toBe(0);
});
