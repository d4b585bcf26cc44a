// The rules of `ties: "lifo"` spelled out, so that they do not rest on the model alone.

import { describe, expect, test } from "vitest";
import { MedianHeap, SnapshotError, TopN, topN } from "../../src/index.ts";
import { ascending, CLASSES, drainItems, ENGINE_OPTIONS, fill, range } from "./support/variants.ts";

const ORDERINGS = [...ENGINE_OPTIONS.map((engine) => ({ engine })), { compare: ascending }];

describe.each(CLASSES)("$name", ({ Class, keyed, doubleEnded }) => {
  describe.each(ORDERINGS)("with %o", (options) => {
    const create = (more) => new Class({ ...options, ties: "lifo", ...more });
    const of = (content, more) => fill(create(more), Object.entries(content));
    const order = (queue) => drainItems(queue).join("");

    test("the newest of equals comes first", () => {
      expect(order(of({ a: 1, b: 2, c: 1, d: 2 }))).toBe("dbca");
      expect(order(of({ a: 1, b: 2, c: 1, d: 2 }, { order: "min" }))).toBe("cadb");
      expect(order(of({ a: 0, b: -0, c: 0 }))).toBe("cba");
    });

    test.runIf(doubleEnded)("at either end", () => {
      const queue = of({ a: 1, b: 2, c: 1, d: 2 });
      expect([queue.popMin(), queue.popMax(), queue.popMin(), queue.popMax()]).toEqual([..."cdab"]);
    });

    test.runIf(keyed)("a rewrite is the newest, and a refused one is no write", () => {
      const queue = of({ a: 1, b: 1, c: 1 });
      queue.push("a", 1);
      queue.change("b", 1);
      queue.pushIfLower("c", 1);
      expect(order(queue)).toBe("bac");
    });

    test("pushMany, append and from are as push for each in order", () => {
      const queue = of({ a: 1 });
      queue.pushMany([..."bc"], [1, 1]);
      queue.append(of({ d: 1, e: 1 }, { ties: "fifo" }));
      queue.append(of({ f: 1, g: 1 }));
      expect(order(queue)).toBe("fgedcba");
      expect(order(Class.from(Object.entries({ a: 1, b: 1 }), { ...options, ties: "lifo" }))).toBe(
        "ba",
      );
    });

    test("pushPop gives back a newcomer that ties with the first", () => {
      const queue = of({ a: 1, b: 1 }, { maxSize: 2 });
      expect(queue.pushPop("c", 1)).toEqual(["c", 1]);
      expect(queue.replaceTop("d", 1)).toEqual(["b", 1]);
      expect(order(queue)).toBe("da");
    });

    test.each([
      ["retain", (queue) => void queue.retain(() => true)],
      ["rescore", (queue) => void queue.rescore(() => 1)],
      ["shrinkToFit", (queue) => void queue.shrinkToFit()],
      ["clone", (queue) => queue.clone()],
      ["JSON", (queue) => Class.fromJSON(JSON.parse(JSON.stringify(queue)), options)],
      ...(options.compare ? [] : [["bytes", (queue) => Class.fromBytes(queue.toBytes(), options)]]),
    ])("%s keeps the pop order, and the rule", (_name, pass) => {
      for (const size of [6, 3000]) {
        const queue = fill(
          create({ items: "u32" }),
          range(size, (i) => [i, i % 2]),
        );
        const after = pass(queue) ?? queue;
        after.push(size, 1);
        const newestFirst = (last) => range(size / 2, (i) => last - 2 * i);
        expect(drainItems(after).join()).toBe(
          [size, newestFirst(size - 1), newestFirst(size - 2)].join(),
        );
      }
    });

    test.each([
      ["fifo", "lifo"],
      ["lifo", "fifo"],
    ])("a %s snapshot cannot be opened as %s", (ties, other) => {
      const queue = fill(
        create({ ties, items: "u32" }),
        range(3, (i) => [i, 1]),
      );
      const readers = [(more) => Class.fromJSON(queue.toJSON(), more)];
      if (!options.compare) readers.push((more) => Class.fromBytes(queue.toBytes(), more));
      for (const read of readers) {
        expect([...read({ ...options, ties })]).toEqual([...queue]);
        expect(() => read({ ...options, ties: other })).toThrow(SnapshotError);
      }
    });
  });

  test("takes only the two tie orders, and fifo by default", () => {
    expect(() => new Class({ ties: "newest" })).toThrow(RangeError);
    expect(() => new Class({ ties: "newest" })).toThrow(/ties.*newest|newest.*ties/);
    expect(() => new Class({ ties: true })).toThrow(TypeError);
    const queue = fill(new Class({ ties: undefined }), Object.entries({ a: 1, b: 1 }));
    expect(drainItems(queue)).toEqual(["a", "b"]);
  });
});

test.each([
  ["TopN", (options) => new TopN(3, options)],
  ["topN", (options) => topN([1], 3, options)],
  ["MedianHeap", (options) => new MedianHeap(options)],
])("%s does not know the option", (_name, create) => {
  for (const ties of ["fifo", "lifo"]) {
    expect(() => create({ ties })).toThrow(TypeError);
    expect(() => create({ ties })).toThrow(/Unknown option "ties"/);
  }
});
