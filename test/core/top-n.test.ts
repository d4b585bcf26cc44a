import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TopN, topN } from "../../src/index.ts";
import { anyItem, anyScore, seeded } from "./support/arbitraries.ts";
import { Model } from "./support/model.ts";
import { columns } from "./support/operations.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import {
  ascending,
  CONFIGURATIONS,
  ENGINES,
  fill,
  labelled,
  ORDERINGS,
  range,
} from "./support/variants.ts";

/** The worst entry is the one that would pop last: among equals, the latest. */
class TopModel extends Model {
  get threshold() {
    return this.size === this.limit ? this.list.at(-1)?.[1] : undefined;
  }
  peekWorst = () => this.list.at(-1)?.[0];
  popWorst = () => this.list.pop()?.[0];
  push(item, score) {
    this.insert(item, score);
    return this.size > this.limit ? this.popWorst() : undefined;
  }
  pushMany(items, scores) {
    super.pushMany(items, scores);
    this.resize(this.limit);
  }
  resize(limit) {
    this.limit = limit;
    this.list.splice(limit);
  }
}

const OPERATIONS = {
  push: (top, { item, score }) => top.push(item, score),
  pushMany: (top, { batch }) => void top.pushMany(...columns(batch)),
  pushManyTyped: (top, { batch }, { items, scores }) =>
    void top.pushMany(...columns(batch, items.ArrayType, scores.ArrayType)),
  peekWorst: (top) => top.peekWorst(),
  popWorst: (top) => top.popWorst(),
  resize: (top, { limit }) => void top.resize(limit),
  threshold: (top) => top.threshold,
  clear: (top) => void top.clear(),
};

describe.each(labelled(CONFIGURATIONS))("TopN %s", (label, configuration) => {
  test("follows the model through any calls", () => {
    const item = anyItem(configuration.items);
    const score = anyScore(configuration.scores);
    const limit = fc.integer({ min: 1, max: 20 });
    const batch = fc.array(fc.tuple(item, score), { maxLength: 50, size: "max" });
    const others = fc.constantFrom(
      "peekWorst",
      "popWorst",
      "resize",
      "threshold",
      "clear",
      "clone",
    );
    const step = fc.oneof(
      { weight: 10, arbitrary: fc.tuple(fc.constant("push"), fc.record({ item, score })) },
      { weight: 5, arbitrary: fc.tuple(others, fc.record({ limit })) },
      {
        weight: 1,
        arbitrary: fc.tuple(fc.constantFrom("pushMany", "pushManyTyped"), fc.record({ batch })),
      },
    );
    const program = fc.array(step, { maxLength: 80, size: "max" });
    const property = fc.property(limit, program, (initialLimit, steps) => {
      let top = new TopN(initialLimit, configuration.options);
      const model = new TopModel(configuration);
      model.resize(initialLimit);
      for (const [name, input] of steps) {
        if (name === "clone") {
          const original = top;
          top = original.clone();
          original.clear();
        } else {
          const run = (target) => OPERATIONS[name](target, input, configuration);
          expectSame(run(top), run(model), name);
        }
        expectSame([top.size, top.limit], [model.size, model.limit], `size after ${name}`);
      }
      expectSame([...top], model.list, "iteration");
    });
    fc.assert(property, seeded(label, 20));
  });
});

describe.each(labelled(ORDERINGS))("%s", (_label, { options, scores }) => {
  test.each(Object.keys(PATTERNS))("keeps the best of a long stream of %s scores", (pattern) => {
    const random = seededRandom(3);
    const entries = range(9001, (i) => [i, scores.at(PATTERNS[pattern](i, random))]);
    const sign = options.order === "min" ? 1 : -1;
    const sorted = entries.toSorted((a, b) => sign * ascending(a[1], b[1]));
    const [items, values] = columns(entries, Uint32Array, scores.ArrayType);
    for (const limit of [5, 700]) {
      const best = sorted.slice(0, limit);
      const top = new TopN(limit, { ...options, items: "u32" });
      top.pushMany(items.slice(0, 8500), values.slice(0, 8500));
      expectSame([...fill(top, entries.slice(8500))], best, `TopN(${limit})`);
      expectSame([...topN(values, limit, options)], columns(best)[1], `topN of ${limit}`);
    }
  });

  test("topN ranks the extremes like any other value", () => {
    const values = [...scores.extremes, ...scores.extremes];
    const sign = options.order === "min" ? 1 : -1;
    const sorted = values.toSorted((a, b) => sign * ascending(a, b));
    for (let limit = 1; limit <= values.length + 1; limit++) {
      const best = topN(scores.ArrayType.from(values), limit, options);
      expect([...best]).toEqual(sorted.slice(0, limit));
    }
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  const CONTENT = Object.entries({ a: 3, b: 2 });
  const full = (options) => fill(new TopN(2, { engine, ...options }), CONTENT);

  test("push returns what fell out, and on a tie the earlier stays", () => {
    const top = new TopN(2, { engine });
    expect([top.push("a", 1), top.threshold]).toEqual([undefined, undefined]);
    expect([top.push("b", 1), top.threshold]).toEqual([undefined, 1]);
    expect(top.push("c", 1)).toBe("c");
    expect(top.push("d", 2)).toBe("b");
  });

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

  test("topN reads any iterable, and leaves its input alone", () => {
    const values = [2, 9, 4, 7];
    const typed = [Float32Array, Int16Array, Uint32Array].map((Type) => Type.from(values));
    for (const source of [values, new Set(values), values.values(), ...typed]) {
      expect([...topN(source, 2, { engine })]).toEqual([9, 7]);
    }
    for (const source of [values, ...typed]) expect([...source]).toEqual([2, 9, 4, 7]);
  });

  test("topN gives the values, not their scores", () => {
    const scoreOf = (word) => word.length;
    expect(topN(["bb", "a", "ccc", "dd"], 2, { engine, scoreOf })).toEqual(["ccc", "bb"]);
    const nearest = topN(Float64Array.of(-5, 1, -2), 2, { engine, scoreOf: Math.abs });
    expect([...nearest]).toEqual([-5, -2]);
  });

  test("a limit far above the input costs nothing", () => {
    expect(topN([1, 2], 1e9, { engine })).toEqual([2, 1]);
  });

  test.each([
    [-1, RangeError],
    [1.5, RangeError],
    [Number.NaN, RangeError],
    ["2", TypeError],
    [undefined, TypeError],
  ])("the limit %s is refused", (limit, ErrorClass) => {
    const top = full();
    expect(() => new TopN(limit, { engine })).toThrow(ErrorClass);
    expect(() => topN([1], limit, { engine })).toThrow(ErrorClass);
    expect(() => top.resize(limit)).toThrow(ErrorClass);
    expect([top.limit, ...top]).toEqual([2, ...CONTENT]);
  });

  test("bad input is refused even where it would lose, and changes nothing", () => {
    const top = full();
    const lateNaN = Float64Array.from(range(9000)).fill(Number.NaN, 8999);
    expect(() => top.push("c", Number.NaN)).toThrow(RangeError);
    expect(() => top.push("c", "0")).toThrow(TypeError);
    expect(() => top.push(undefined, 0)).toThrow(TypeError);
    expect(() => top.pushMany(lateNaN)).toThrow(RangeError);
    expect(() => top.pushMany(["c", undefined], [9, 0])).toThrow(TypeError);
    expect(() => top.pushMany(["c"], [9, 9])).toThrow(RangeError);
    expect([...top]).toEqual(CONTENT);
    expect(() => full({ scores: "u32" }).push("c", -1)).toThrow(RangeError);
    expect(() => topN(lateNaN, 2, { engine })).toThrow(RangeError);
    expect(() => topN(Int32Array.of(5, -1), 1, { engine, scores: "u32" })).toThrow(RangeError);
    expect(() => topN(5, 2, { engine })).toThrow(TypeError);
  });

  test("a change during iteration or from scoreOf throws", () => {
    const top = full({ scoreOf: () => top.popWorst() });
    expect(() => top.push("c")).toThrow(/callback/);
    expect([...top]).toEqual(CONTENT);
    const iterator = top[Symbol.iterator]();
    iterator.next();
    top.push("c", 9);
    expect(() => iterator.next()).toThrow(/changed/);
  });
});
