import { describe, expect, test } from "vitest";
import { MedianHeap, QueueFullError, TopN, topN } from "../../src/index.ts";
import {
  ascending,
  CLASSES,
  drainItems,
  ENGINES,
  fill,
  labelled,
  PLAIN_VARIANTS,
  range,
} from "./support/variants.ts";

const CONSTRUCTORS = [
  ...CLASSES.map(({ name, Class }) => [name, (options) => new Class(options)]),
  ["TopN", (options) => new TopN(3, options)],
  ["MedianHeap", (options) => new MedianHeap(options)],
];

describe.each([...CONSTRUCTORS, ["topN", (options) => topN([], 3, options)]])("%s", (_, create) => {
  test.each([
    [{ scores: "f32" }, RangeError, /scores.*f32|f32.*scores/],
    [{ scores: 64 }, TypeError, /scores/],
    [{ engine: "gpu" }, RangeError, /engine.*wasm/],
    [{ compare: "asc" }, TypeError, /compare.*function/],
    [{ oder: "min" }, TypeError, /oder/],
    ["min", TypeError, /options/],
    [null, TypeError, /options/],
    [ascending, TypeError, /options/],
  ])("refuses the options %o", (options, ErrorClass, message) => {
    expect(() => create(options)).toThrow(ErrorClass);
    expect(() => create(options)).toThrow(message);
  });

  test.each([{ scores: "f64" }, { engine: "wasm" }])("refuses compare with %o", (options) => {
    expect(() => create({ compare: ascending, ...options })).toThrow(/compare/);
  });
});

describe.each(CONSTRUCTORS)("%s", (_name, create) => {
  test("runs on WASM unless it is told otherwise or has a comparator", () => {
    expect(create().engine).toBe("wasm");
    expect(create({ engine: "auto" }).engine).toBe("wasm");
    for (const engine of ENGINES) expect(create({ engine }).engine).toBe(engine);
    expect(create({ compare: ascending }).engine).toBe("js");
  });
});

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create, keyed }) => {
  test.each([
    ["order", "desc", RangeError],
    ["order", true, TypeError],
    ["items", "string", RangeError],
    ["scoreOf", "priority", TypeError],
    ...["capacity", "maxSize"].flatMap((name) => [
      [name, -1, RangeError],
      [name, 1.5, RangeError],
      [name, Number.NaN, RangeError],
      [name, "8", TypeError],
      [name, 8n, TypeError],
    ]),
    ["capacity", 2 ** 40, RangeError],
  ])("refuses %s: %s, naming both", (name, value, ErrorClass) => {
    const attempt = () => create({ [name]: value });
    expect(attempt).toThrow(ErrorClass);
    expect(attempt).toThrow(name);
    expect(attempt).toThrow(String(value));
  });

  test("takes an undefined option as a missing one", () => {
    const queue = create({ order: undefined, scores: undefined, maxSize: undefined });
    expect(drainItems(fill(queue, Object.entries({ a: -0.5, b: 2 })))).toEqual(["b", "a"]);
  });

  test("without scoreOf, the item is its own score", () => {
    const queue = create();
    queue.push(2);
    queue.pushMany(Float64Array.of(3, 1));
    expect([...queue.scores()]).toEqual([3, 2, 1]);
    expect(() => queue.push("a")).toThrow(TypeError);
  });

  test("scoreOf serves every call that gives no score, and no other", () => {
    const queue = create({ scoreOf: (word) => word.length });
    queue.push("one");
    queue.push("given", 0);
    queue.tryPush("four");
    queue.pushMany(["to", "seven.."]);
    expect(queue.pushPop("sixsix")).toEqual(["seven..", 7]);
    expect(queue.replaceTop("a")).toEqual(["sixsix", 6]);
    expect([...queue]).toEqual(Object.entries({ four: 4, one: 3, to: 2, a: 1, given: 0 }));
  });

  test("capacity reserves room, and the queue still grows", () => {
    const queue = create({ capacity: 500 });
    expect(queue.capacity).toBeGreaterThanOrEqual(500);
    for (const value of range(2000)) queue.push(value);
    expect(queue.size).toBe(2000);
    expect(queue.capacity).toBeGreaterThanOrEqual(2000);
  });

  describe("at maxSize", () => {
    const content = Object.entries({ b: 2, a: 1 });
    const full = () => fill(create({ maxSize: 2 }), content);

    test("a new entry is refused by every call", () => {
      const queue = full();
      const other = fill(create(), [["c", 3]]);
      expect(() => queue.push("c", 3)).toThrow(QueueFullError);
      expect(() => queue.pushMany(["a", "c"], [5, 3])).toThrow(QueueFullError);
      expect(() => queue.append(other)).toThrow(QueueFullError);
      expect(() => queue.clone().push("c", 3)).toThrow(QueueFullError);
      expect(queue.tryPush("c", 3)).toBe(false);
      expect([...queue]).toEqual(content);
      expect([...other]).toEqual([["c", 3]]);
    });

    test("an item that is already there is new only to a heap", () => {
      expect(full().tryPush("a", 3)).toBe(keyed);
    });

    test("pushPop and replaceTop still work", () => {
      const queue = full();
      expect(queue.pushPop("c", 0)).toEqual(["b", 2]);
      expect(queue.replaceTop("d", 9)).toEqual(["a", 1]);
      expect(drainItems(queue)).toEqual(["d", "c"]);
    });

    test("tryPush still throws for bad input", () => {
      expect(() => full().tryPush("c", Number.NaN)).toThrow(RangeError);
    });
  });
});
