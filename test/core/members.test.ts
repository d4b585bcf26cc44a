import { describe, expect, test } from "vitest";
import { VERSION } from "../../src/api/version.ts";
import { drainItems, fill, labelled, PLAIN_VARIANTS, range } from "./support/variants.ts";

// What the model-based tests cannot see: identity, capacity, and calls that involve two queues.

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { Class, create, engine, keyed }) => {
  const of = (content, options) => fill(create(options), Object.entries(content));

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

  test.each([[{}], [{ a: 1 }]])("empty bulk input changes nothing in %j", (content) => {
    const queue = fill(create(), Object.entries(content));
    queue.pushMany([], []);
    queue.append(create());
    expect([...queue]).toEqual(Object.entries(content));
  });

  test("object items round-trip through JSON", () => {
    const queue = create();
    queue.push({ a: 12 }, 1);
    queue.push({ a: 37 }, 2);
    const restored = Class.fromJSON(JSON.parse(JSON.stringify(queue)), { engine: queue.engine });
    expect(drainItems(restored)).toEqual([{ a: 37 }, { a: 12 }]);
  });

  test("has the capacity of its maxSize, unless that is more of a guard", () => {
    const capacityWith = (options) => create(options).clone().capacity;
    expect([1000, 1e6].map((maxSize) => capacityWith({ maxSize }))).toEqual([1000, 65536]);
    expect(capacityWith({ maxSize: 1000, capacity: 5 })).toBe(5);
    const queue = create({ maxSize: 1000 });
    queue.push(1);
    queue.shrinkToFit();
    expect(queue.capacity).toBe(1);
  });

  test("an empty queue gives undefined and empty lists", () => {
    const queue = create();
    for (const method of ["peek", "peekScore", "peekEntry", "pop", "popEntry"]) {
      expect(queue[method](), method).toBeUndefined();
    }
    expect(queue.popMany(3)).toEqual({ items: [], scores: new Float64Array() });
    expect([...queue, ...queue.unordered(), ...queue.drain()]).toEqual([]);
    expect(queue.pushPop("a", 1)).toEqual(["a", 1]);
    expect(queue.isEmpty()).toBe(true);
    expect(queue.replaceTop("a", 1)).toBeUndefined();
    expect(queue.size).toBe(1);
  });

  test("-0 ties with 0 and keeps its sign", () => {
    const content = { a: 0, b: -0, c: 0, d: -0 };
    for (const order of ["min", "max"]) {
      const queue = of(content, { order });
      expect(queue.count(-0)).toBe(4);
      expect([...queue.drain()]).toEqual(Object.entries(content));
    }
  });

  test("items are told apart as Map keys are, where they are told apart at all", () => {
    const queue = create();
    for (const item of [Number.NaN, Number.NaN, 0, -0, "0", 0n, 0n, {}, {}]) queue.push(item, 1);
    expect(queue.size).toBe(keyed ? 6 : 9);
  });

  test("from takes any iterable of entries, and options", () => {
    const entries = Object.entries({ a: 2, b: 1, c: 2 });
    for (const source of [entries, new Map(entries), entries.values(), fill(create(), entries)]) {
      const queue = Class.from(source, { order: "min", engine });
      expect(queue).toBeInstanceOf(Class);
      expect(queue.engine).toBe(engine);
      expect(drainItems(queue)).toEqual([..."bac"]);
    }
    expect(() => Class.from(5)).toThrow(TypeError);
    expect(() => Class.from([5])).toThrow(TypeError);
  });

  test.each(labelled(PLAIN_VARIANTS))("append empties a %s of the other order", (_, source) => {
    const queue = of({ a: 1 });
    const other = fill(source.create({ order: "min" }), Object.entries({ b: 2, c: 1, d: 1 }));
    queue.append(other);
    expect(drainItems(queue)).toEqual([..."bacd"]);
    expect(other.size).toBe(0);
  });

  test("an append that fails changes neither queue", () => {
    const queue = of({ a: 1 }, { scores: "u32" });
    const other = of({ b: 2, c: 0.5 });
    expect(() => queue.append(other)).toThrow(RangeError);
    expect(() => queue.append(queue)).toThrow(/itself|same|other/);
    expect(drainItems(queue)).toEqual(["a"]);
    expect(drainItems(other)).toEqual(["b", "c"]);
  });

  test("equals means the same entries in the same pop order", () => {
    const queue = of({ a: 1, b: 1, c: 2 });
    expect(queue.equals(queue)).toBe(true);
    for (const other of ["js", "wasm"]) {
      expect(queue.equals(of({ c: 2, a: 1, b: 1 }, { engine: other, capacity: 99 }))).toBe(true);
    }
    expect(queue.equals(of({ b: 1, a: 1, c: 2 }))).toBe(false);
    expect(queue.equals(of({ a: 1, b: 1, c: 3 }))).toBe(false);
    expect(queue.equals(of({ a: 1, c: 2 }))).toBe(false);
    expect(queue.equals(of({ a: 1, b: 1, c: 2, d: 0 }))).toBe(false);
    expect(queue.equals(of({ a: 1, b: 1, c: 2 }, { order: "min" }))).toBe(false);
    expect(queue.size).toBe(3);
  });

  test("a clone has the class and the options of its original", () => {
    const clone = create({ order: "min", scores: "u32", scoreOf: (word) => word.length }).clone();
    clone.pushMany(["long", "a"]);
    expect(clone).toBeInstanceOf(Class);
    expect(clone.engine).toBe(engine);
    expect(clone.peekEntry()).toEqual(["a", 1]);
    expect(() => clone.push("b", -1)).toThrow(RangeError);
  });

  test("unordered gives every entry once", () => {
    const entries = range(700, (i) => [i, (i * 37) % 50]);
    const queue = fill(create(), [...entries, ["top", 99]]);
    queue.pop();
    expect([...queue.unordered()].sort((a, b) => a[0] - b[0])).toEqual(entries);
  });

  test("reserve and shrinkToFit move the capacity", () => {
    const queue = of({ a: 1, b: 2 });
    queue.reserve(50_000);
    expect(queue.capacity).toBeGreaterThanOrEqual(50_002);
    queue.shrinkToFit(5000);
    expect(queue.capacity).toBeGreaterThanOrEqual(5000);
    expect(queue.capacity).toBeLessThan(50_000);
    queue.shrinkToFit();
    expect(queue.capacity).toBeGreaterThanOrEqual(2);
    expect(queue.capacity).toBeLessThan(5000);
    expect(drainItems(queue)).toEqual(["b", "a"]);
  });

  test("shares no array with its caller", () => {
    const queue = create({ items: "u32", scores: "u32" });
    const input = Uint32Array.of(1, 2, 3, 4, 5);
    queue.pushMany(input, input);
    expect([...input]).toEqual([1, 2, 3, 4, 5]);
    input.fill(0);
    const first = queue.popMany(2);
    queue.peekEntry().fill(0);
    for (const entry of queue) entry.fill(0);
    expect([...queue.popUntil(2).items]).toEqual([3, 2]);
    expect(first).toEqual({ items: Uint32Array.of(5, 4), scores: Uint32Array.of(5, 4) });
  });
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.keyed)))("%s", (_label, { create }) => {
  test("stats counts successful updates, entries and distinct scores", () => {
    const queue = create();
    queue.update("a", 1);
    queue.update("a", -1);
    queue.update("b", 3);
    queue.push("c", -0);
    queue.change("b", 4);
    expect(() => queue.update("a", Number.NaN)).toThrow(RangeError);
    const { uptime, ...counts } = queue.stats();
    expect(counts).toEqual({ version: VERSION, updates: 3, items: 3, pools: 2 });
    expect(uptime).toBeGreaterThanOrEqual(0);
    expect(uptime).toBeLessThan(60);
  });

  test("a u32 score takes a negative delta, but not a fractional one", () => {
    const queue = fill(create({ scores: "u32" }), [["a", 2 ** 32 - 1]]);
    expect(() => queue.update("a", -1e-9)).toThrow(RangeError);
    expect(queue.update("a", 1 - 2 ** 32)).toEqual({ previous: 2 ** 32 - 1, score: 0 });
  });
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.keyed)))("%s", (_label, { create }) => {
  test("a pop forgets the score", () => {
    const queue = create();
    queue.update("a", 10);
    queue.pop();
    expect(queue.update("a", 1)).toStrictEqual({ previous: undefined, score: 1 });
  });
});
