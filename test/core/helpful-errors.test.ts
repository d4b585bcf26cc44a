// Calls that are right for some other heap. Each must throw, and show the call that was meant.

import { describe, expect, test } from "vitest";
import { MedianHeap, TopN } from "../../src/index.ts";
import {
  CLASSES,
  drainItems,
  ENGINE_OPTIONS,
  EVERY_CLASS,
  holdsValues,
} from "./support/variants.ts";

const byDue = (a, b) => a.due - b.due;

function expectHint(call, hint) {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(hint);
}

describe.each(CLASSES)("$name", ({ Class }) => {
  test("items for the constructor point to fromItems", () => {
    expectHint(() => new Class([3, 1]), "fromItems");
  });

  test("a comparator for the constructor points to compare", () => {
    expectHint(() => new Class(byDue), "compare");
  });

  test("so does one as the second argument", () => {
    expectHint(() => new Class(undefined, byDue), "compare");
  });

  test.each(ENGINE_OPTIONS)("items for from point to fromItems on %s", (engine) => {
    expectHint(() => Class.from([3, 1], { engine }), "fromItems");
  });
});

test("a comparator for TopN or MedianHeap points to compare", () => {
  expectHint(() => new TopN(3, byDue), "compare");
  expectHint(() => new TopN(3, undefined, byDue), "compare");
  expectHint(() => new MedianHeap(byDue), "compare");
  expectHint(() => new MedianHeap(undefined, byDue), "compare");
});

describe.each(EVERY_CLASS.filter(({ Class }) => !holdsValues(Class)))(
  "$name",
  ({ Class, argumentsFor }) => {
    const create = (options) => new Class(...argumentsFor(options));

    test.each(ENGINE_OPTIONS)("an object with no score points to scoreOf on %s", (engine) => {
      const queue = create({ engine });
      expectHint(() => queue.push({ due: 1 }), "scoreOf");
      expectHint(() => queue.pushMany([{ due: 1 }]), "scoreOf");
      expect(queue.size).toBe(0);
    });

    test("a comparator that subtracts infinities is told the cause and the cure", () => {
      const attempt = () => {
        const queue = create({ compare: byDue });
        for (const due of [Infinity, Infinity]) queue.push({ due });
        return [...queue];
      };
      expect(attempt).toThrow(RangeError);
      expect(attempt).toThrow("Infinity");
      expect(attempt).toThrow("scoreOf");
    });
  },
);

test.each(CLASSES)("the cure for infinities works on a $name", ({ Class }) => {
  const tasks = [Infinity, 1, Infinity].map((due, id) => ({ id, due }));
  const queue = new Class({ scoreOf: (task) => task.due });
  queue.pushMany(tasks);
  expect(drainItems(queue).map(({ id }) => id)).toEqual([0, 2, 1]);
});
