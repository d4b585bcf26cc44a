import { describe, expect, test } from "vitest";
import { QueueFullError } from "../../src/index.ts";
import { ascending, CLASSES, drainItems, ENGINE_OPTIONS, range } from "./support/variants.ts";

describe.each(CLASSES)("fromItems of $name", ({ Class, keyed }) => {
  test("needs no options, and makes the class that it is called on", () => {
    class Sub extends Class {}
    expect(drainItems(Class.fromItems([1, 3, 2]))).toEqual([3, 2, 1]);
    expect(Class.fromItems([]).size).toBe(0);
    expect(Sub.fromItems([1])).toBeInstanceOf(Sub);
  });

  test("orders by a comparator", () => {
    expect(drainItems(Class.fromItems(["b", "c", "a"], { compare: ascending }))).toEqual([
      ..."cba",
    ]);
  });

  describe.each(ENGINE_OPTIONS)("on %s", (engine) => {
    const from = (items, options) => Class.fromItems(items, { engine, ...options });

    test("takes any iterable, and scores the items as themselves", () => {
      const values = [3, 1, 2];
      for (const source of [values, new Set(values), Uint8Array.from(values), values.values()]) {
        const queue = from(source, { order: "min" });
        expect(queue.engine).toBe(engine === "js" ? "js" : "wasm");
        expect([...queue]).toEqual(range(3, (i) => [i + 1, i + 1]));
      }
      expect(values).toEqual([3, 1, 2]);
    });

    test("is as push for each in order, with scoreOf", () => {
      const words = ["a", "bb", "c", "a"];
      const scoreOf = (word) => word.length;
      expect(drainItems(from(words, { scoreOf })).join()).toBe(keyed ? "bb,c,a" : "bb,a,c,a");
      const lifo = from(words, { scoreOf, ties: "lifo" });
      lifo.push("d");
      expect(drainItems(lifo).join()).toBe(keyed ? "bb,d,a,c" : "bb,d,a,c,a");
    });

    test("does not take a pair for an entry", () => {
      const pair = ["a", 9];
      expect([...from([pair], { scoreOf: () => 1 })]).toEqual([[pair, 1]]);
    });

    test("refuses what push would, and what is not iterable", () => {
      expect(() => from([1, Number.NaN])).toThrow(RangeError);
      expect(() => from([1, 2, 3], { maxSize: 2 })).toThrow(QueueFullError);
      expect(() => from([1], { oder: "min" })).toThrow(/oder/);
      for (const bad of [5, null, undefined, {}, [undefined]]) {
        expect(() => from(bad)).toThrow(TypeError);
      }
    });
  });
});
