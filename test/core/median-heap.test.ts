import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MedianHeap } from "../../src/index.ts";
import { anyScore, seeded } from "./support/arbitraries.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import { ENGINES, labelled, ORDERINGS, range } from "./support/variants.ts";

class MedianModel {
  sorted = [];
  arrivals = [];

  constructor(bounds) {
    Object.assign(this, bounds);
  }

  middle() {
    const { length } = this.sorted;
    return length ? [this.sorted[(length - 1) >> 1], this.sorted[length >> 1]] : undefined;
  }

  shift() {
    if (this.arrivals.length === 0) return undefined;
    return this.sorted.splice(this.sorted.indexOf(this.arrivals.shift()), 1)[0];
  }

  push(value) {
    if (this.sorted.length === this.limit) {
      const [low, high] = this.middle();
      if (value >= low) this.sorted.shift();
      if (value <= high) this.sorted.pop();
    }
    if (this.arrivals.push(value) > this.window) this.shift();
    this.sorted.splice(this.sorted.findLastIndex((kept) => kept <= value) + 1, 0, value);
  }
}

// -0 ties with 0, so either may stand in the middle.
const unsigned = (pair) => pair?.map((value) => (value === 0 ? 0 : value));

function expectAgreement(heap, model) {
  expectSame(heap.size, model.sorted.length, "size");
  expectSame(unsigned(heap.middle()), unsigned(model.middle()), "middle");
}

const orderings = ORDERINGS.filter(({ options }) => options.order === "min");

describe.each(labelled(orderings))("%s", (label, { options: { order, ...options }, scores }) => {
  test("follows the model through any calls", () => {
    const anyBounds = fc.oneof(
      fc.constant({}),
      fc.constant({ window: Infinity }),
      fc.record({ window: fc.integer({ min: 1, max: 20 }) }),
      fc.record({ limit: fc.integer({ min: 2, max: 20 }) }),
    );
    const value = anyScore(scores);
    const step = fc.oneof(
      { weight: 20, arbitrary: fc.tuple(fc.constant("push"), fc.tuple(value)) },
      {
        weight: 2,
        arbitrary: fc.tuple(fc.constant("pushMany"), fc.array(value, { maxLength: 30 })),
      },
      { weight: 10, arbitrary: fc.constant(["shift", []]) },
      { weight: 1, arbitrary: fc.tuple(fc.constantFrom("clear", "clone"), fc.constant([])) },
    );
    const program = fc.array(step, { maxLength: 100, size: "max" });
    const property = fc.property(anyBounds, program, (bounds, steps) => {
      let heap = new MedianHeap({ ...options, ...bounds });
      let model = new MedianModel(bounds);
      for (const [name, values] of steps) {
        const original = heap;
        if (name === "push") heap.push(values[0]);
        if (name === "pushMany") heap.pushMany(scores.ArrayType.from(values));
        if (name === "shift" && bounds.window)
          expectSame(unsigned([heap.shift()]), unsigned([model.shift()]), "shift");
        if (name === "clone") heap = heap.clone();
        if (name === "clone" || name === "clear") original.clear();
        if (name === "clear") model = new MedianModel(bounds);
        for (const each of values) model.push(each);
        expectAgreement(heap, model);
      }
    });
    fc.assert(property, seeded(label, 60));
  });

  test.each(Object.keys(PATTERNS))("follows a long stream of %s values", (pattern) => {
    for (const bounds of [{}, { window: 300 }, { limit: 301 }]) {
      const random = seededRandom(5);
      const values = range(1500, (i) => scores.at(PATTERNS[pattern](i, random)));
      const heap = new MedianHeap({ ...options, ...bounds });
      const model = new MedianModel(bounds);
      heap.pushMany(values.slice(0, 500));
      values.forEach((value, index) => {
        model.push(value);
        if (index < 500) return;
        heap.push(value);
        expectAgreement(heap, model);
      });
    }
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  function of(values, options) {
    const heap = new MedianHeap({ engine, ...options });
    heap.pushMany(values);
    return heap;
  }

  test.each([
    [[], undefined],
    [[3, 1, 2], 2],
    [[4, 1, 2, 3], 2.5],
    [[1, Infinity], Infinity],
    [[-Infinity, -Infinity], -Infinity],
    [[Number.MAX_VALUE, Number.MAX_VALUE], Number.MAX_VALUE],
    [[-Number.MAX_VALUE, Number.MAX_VALUE], 0],
    [[Number.MIN_VALUE, Number.MIN_VALUE], Number.MIN_VALUE],
  ])("the median of %o is %s", (values, median) => {
    expect(of(values).median()).toBe(median);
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

  test("the mean of two u32 values neither wraps nor rounds", () => {
    expect(of([2 ** 32 - 1, 2 ** 32 - 2], { scores: "u32" }).median()).toBe(2 ** 32 - 1.5);
  });

  test("bad values are refused, and do not move the window", () => {
    const heap = of([1, 2, 3], { window: 3 });
    expect(() => heap.push(Number.NaN)).toThrow(RangeError);
    expect(() => heap.push("4")).toThrow(TypeError);
    expect(() => heap.push()).toThrow(TypeError);
    expect(() => heap.pushMany([9, 9, Number.NaN])).toThrow(RangeError);
    expect(() => heap.pushMany([Number.NaN, 9, 9, 9, 9])).toThrow(RangeError);
    expect(() => heap.pushMany(9)).toThrow(TypeError);
    heap.push(4);
    expect([heap.size, heap.median()]).toEqual([3, 3]);
  });

  test.each(["window", "limit"])("a bad %s is refused", (name) => {
    for (const bad of [0, -1, 1.5]) expect(() => of([], { [name]: bad })).toThrow(RangeError);
    expect(() => of([], { [name]: "3" })).toThrow(TypeError);
  });

  test("shift lets a window pass over the gaps in a series", () => {
    const series = [50, 60, 70, undefined, undefined, undefined, 1, 2, 3];
    const heap = of([], { window: Infinity });
    const medians = series.map((value, index) => {
      if (series[index - 3] !== undefined) heap.shift();
      if (value !== undefined) heap.push(value);
      return heap.median();
    });
    expect(medians).toEqual([50, 55, 60, 65, 70, undefined, 1, 1.5, 2]);
  });

  test.each([{}, { limit: 5 }])("shift is refused with %o, and changes nothing", (options) => {
    const heap = of([1, 2, 3], options);
    expect(() => heap.shift()).toThrow(TypeError);
    expect(() => heap.shift()).toThrow(/window/);
    expect([heap.size, heap.median()]).toEqual([3, 2]);
  });

  test("a limit can make the median wrong by any amount, as the manual warns", () => {
    const heap = of(new Float64Array(5000).fill(20), { limit: 1000 });
    heap.pushMany(new Float64Array(600).fill(5000));
    expect(heap.median()).toBe(5000);
  });

  test("window and limit exclude each other", () => {
    expect(() => of([], { window: 3, limit: 3 })).toThrow(/window.*limit|limit.*window/);
  });
});

test("with compare, shift gives the very value that was pushed, as the heap grows and shrinks", () => {
  const heap = new MedianHeap({ window: Infinity, compare: (a, b) => a.key - b.key });
  const waiting = [];
  for (let step = 0; step < 1500; step++) {
    if (step < 900 && step % 3 < 2) {
      waiting.push({ key: step % 4 });
      heap.push(waiting.at(-1));
    } else {
      expect(heap.shift()).toBe(waiting.shift());
    }
  }
  expect(heap.size).toBe(0);
});
