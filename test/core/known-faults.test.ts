import { describe, expect, test } from "vitest";
import { MedianHeap, TopN, topN } from "../../src/index.ts";
import {
  drainItems,
  ENGINES,
  fill,
  I64_MAX,
  I64_MIN,
  labelled,
  ORDERS,
  PLAIN_VARIANTS,
  U32_MAX,
} from "./support/variants.ts";

// Each test is a kind of fault that users have met in some other priority queue. Two more kinds
// have files of their own: comparators that throw, and retention (which needs a garbage collector).

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { Class, create }) => {
  test.each(ORDERS)("ties leave in the order pushed (%s)", (order) => {
    const queue = create({ order });
    for (const item of "abcd") queue.push(item, 1);
    expect(drainItems(queue)).toEqual([..."abcd"]);
  });

  test.each([1700000000000, -1, 0.9])("the score %d is never truncated", (score) => {
    expect(fill(create(), [["a", score]]).peekScore()).toBe(score);
    expect(() => create({ scores: "u32" }).push("a", score)).toThrow(RangeError);
  });

  test("NaN is refused", () => {
    const queue = fill(create(), [["a", 1]]);
    expect(() => queue.push("a", Number.NaN)).toThrow(RangeError);
    expect([...queue]).toEqual([["a", 1]]);
  });

  test.each([
    ["u32", [0, 5, U32_MAX]],
    ["f64", [-Infinity, 0, Infinity]],
    ["i64", [I64_MIN, 0n, I64_MAX]],
  ])("no %s score and no item is taken for a marker", (scores, [low, middle, high]) => {
    const entries = [
      [U32_MAX, low],
      [7, middle],
      [0, high],
    ];
    const drained = (order) => [...fill(create({ order, scores, items: "u32" }), entries).drain()];
    expect(drained("min")).toEqual(entries);
    expect(drained("max")).toEqual(entries.toReversed());
  });

  test("a peek after the last pop is not stale", () => {
    const queue = fill(create(), [["a", 1]]);
    queue.pop();
    expect(queue.peek()).toBeUndefined();
    expect(queue.peekScore()).toBeUndefined();
    expect(queue.peekEntry()).toBeUndefined();
  });

  test("looking does not empty it", () => {
    const queue = fill(create(), Object.entries({ a: 1, b: 2 }));
    expect([...queue]).toHaveLength(2);
    String(queue);
    JSON.stringify(queue);
    // What console.log calls in Node.
    queue[Symbol.for("nodejs.util.inspect.custom")]?.(2, {}, String);
    expect(drainItems(queue)).toEqual(["b", "a"]);
  });

  test("rescore reorders", () => {
    const queue = fill(create(), Object.entries({ a: 0, b: 1 }));
    queue.rescore((item, score) => (item === "a" ? 2 : score));
    expect(drainItems(queue)).toEqual(["a", "b"]);
  });

  test("object items round-trip through JSON", () => {
    const queue = create();
    queue.push({ a: 12 }, 1);
    queue.push({ a: 37 }, 2);
    const restored = Class.fromJSON(JSON.parse(JSON.stringify(queue)), { engine: queue.engine });
    expect(drainItems(restored)).toEqual([{ a: 37 }, { a: 12 }]);
  });

  test.each([[{}], [{ a: 1 }]])("empty bulk input changes nothing in %j", (content) => {
    const queue = fill(create(), Object.entries(content));
    queue.pushMany([], []);
    queue.append(create());
    expect([...queue]).toEqual(Object.entries(content));
  });
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.keyed)))("%s", (_label, { create }) => {
  test.each([
    ["max", [0, 1, 2, 3, 4, 5, 6], 0, [6, 5, 4, 3, 2, 1]],
    ["min", [26, 38, 33, 54, 69, 64, 21], 54, [21, 26, 33, 38, 64, 69]],
  ])("remove also sifts up (%s)", (order, items, removed, expected) => {
    const queue = create({ order });
    for (const item of items) queue.push(item);
    queue.remove(removed);
    expect(drainItems(queue)).toEqual(expected);
  });

  test("a score changes either way", () => {
    const queue = fill(create({ order: "min" }), Object.entries({ a: 1, b: 2 }));
    queue.push("a", 3);
    expect(drainItems(queue)).toEqual(["b", "a"]);
  });

  test("an update goes behind its equals", () => {
    const queue = fill(create(), Object.entries({ a: 10, b: 15, c: 22, d: 15 }));
    queue.update("a", 6);
    queue.update("b", 0);
    expect(drainItems(queue)).toEqual([..."cadb"]);
  });

  test("a pop forgets the score", () => {
    const queue = create();
    queue.update("a", 10);
    queue.pop();
    expect(queue.update("a", 1)).toStrictEqual({ previous: undefined, score: 1 });
  });

  test.each([
    ["u32", U32_MAX, 1],
    ["u32", 0, -1],
    ["i64", I64_MAX, 1n],
    ["i64", I64_MIN, -1n],
    ["f64", Infinity, -Infinity],
  ])("a %s score of %s cannot be updated by %s", (scores, score, delta) => {
    const queue = fill(create({ scores }), Object.entries({ a: score, b: score }));
    expect(() => queue.update("a", delta)).toThrow(RangeError);
    expect([...queue]).toEqual(Object.entries({ a: score, b: score }));
  });
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.doubleEnded)))("%s", (_label, { create }) => {
  test.each([
    ["popMin", "peekMaxEntry"],
    ["popMax", "peekMinEntry"],
  ])("after %s the far end is still there", (pop, peek) => {
    const queue = fill(create(), Object.entries({ a: 5, b: 5 }));
    expect(queue[pop]()).toBe("a");
    expect(queue[peek]()).toEqual(["b", 5]);
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  test("the top of nothing is empty", () => {
    expect(topN([], 1, { engine })).toEqual([]);
  });

  test("a limit keeps the best", () => {
    const top = new TopN(2, { order: "min", engine });
    for (const value of [1, 3, 2]) top.push(value);
    expect(Array.from(top, ([item]) => item)).toEqual([1, 2]);
  });

  test("a top set keeps duplicates", () => {
    const values = [4, 5, 8, 3, 2, 1, 4, 7, 9, 8];
    expect(topN(values, 4, { engine })).toEqual([9, 8, 8, 7]);
    expect(topN(values, 4, { engine, order: "min" })).toEqual([1, 2, 3, 4]);
  });

  test("infinity passes through a median's window", () => {
    const heap = new MedianHeap({ window: 3, engine });
    const medians = [1, 2, Infinity, 3, 4, 5].map((value) => {
      heap.push(value);
      return heap.median();
    });
    expect(medians.slice(2)).toEqual([2, 3, 4, 4]);
  });

  test("a bounded median drops both ends for a value in the middle", () => {
    const heap = new MedianHeap({ limit: 2, engine });
    heap.pushMany([1, 1]);
    expect(heap.size).toBe(2);
    heap.push(1);
    expect(heap.size).toBe(1);
  });
});
