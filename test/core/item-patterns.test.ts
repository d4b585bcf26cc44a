// Each engine finds u32 items in two ways, and lays its memory out anew as their pattern changes. These
// runs change the pattern at sizes on either side of a chunk of 4,096 slots.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DoubleEndedQueue, PriorityQueue, QueueFullError } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { seededRandom } from "./support/random.ts";

const PATTERNS = {
  counting: (index) => index,
  "nearly counting": (index) => index ^ 31,
  scattered: (index) => Math.imul(index + 1, 0x9e3779b1) >>> 0,
  strided: (index) => (index + 1) * 2 ** 16,
  shifted: (index) => index + 5000,
};

const phase = fc.record({
  pattern: fc.constantFrom(...Object.keys(PATTERNS)),
  pushes: fc.constantFrom(3, 64, 65, 700, 4095, 4096, 4097, 9000),
  fractionPopped: fc.constantFrom(0, 0, 0.3, 0.99, 1),
  last: fc.constantFrom("peek", "peek", "clear", "shrinkToFit", "clone"),
});

/** A Map keeps its keys in the order of their last writes, and the sort is stable. */
const inPopOrder = (model) => [...model].sort((a, b) => a[1] - b[1]);

test.each([
  ["PriorityQueue", "wasm", PriorityQueue],
  ["PriorityQueue", "auto", PriorityQueue],
  ["PriorityQueue", "js", PriorityQueue],
  ["DoubleEndedQueue", "wasm", DoubleEndedQueue],
  ["DoubleEndedQueue", "js", DoubleEndedQueue],
])("a %s on %s finds its items as their pattern changes", (name, engine, Class) => {
  const phases = fc.array(phase, { minLength: 3, maxLength: 6 });
  const property = fc.property(phases, fc.constantFrom(0, 9000), (phases, capacity) => {
    const random = seededRandom(phases.length);
    const model = new Map();
    let queue = new Class({ items: "u32", order: "min", engine, capacity });
    let wrong = 0;
    for (const { pattern, pushes, fractionPopped, last } of phases) {
      for (let index = 0; index < pushes; index++) {
        const [item, score] = [PATTERNS[pattern](index), random(1000)];
        if (queue.push(item, score) !== model.get(item)) wrong++;
        model.delete(item);
        model.set(item, score);
        if (index % 9 > 0) continue;
        const other = PATTERNS[pattern](random(index + 9));
        if (queue.remove(other) !== model.get(other)) wrong++;
        model.delete(other);
      }
      for (const [item] of inPopOrder(model).slice(0, model.size * fractionPopped)) {
        if (queue.pop() !== item) wrong++;
        model.delete(item);
      }
      if (last === "clone") queue = queue.clone();
      else queue[last]();
      if (last === "clear") model.clear();
      for (const [item, score] of model) if (queue.score(item) !== score) wrong++;
      expect([wrong, queue.size]).toEqual([0, model.size]);
    }
    expect([...queue].join()).toBe(inPopOrder(model).join());
  });
  fc.assert(property, seeded(name + engine, 25));
});

const ARRIVALS = {
  push: (queue, item) => queue.push(item, 2.5),
  update: (queue, item) => queue.update(item, 2.5),
  pushMany: (queue, item) => queue.pushMany([0, item], [0, 2.5]),
  replaceTop: (queue, item) => queue.push(...queue.replaceTop(item, 2.5)),
};

describe.each(Object.entries({ PriorityQueue, DoubleEndedQueue }))(
  "a %s in JS, after items 0 to 4",
  (_name, Class) => {
    test.each(Object.keys(ARRIVALS))("takes a near or a far item by %s", (name) => {
      for (const item of [5, 20, 30, 2 ** 31, 2 ** 32 - 1]) {
        const original = new Class({ items: "u32", order: "min", engine: "js" });
        for (let each = 0; each < 5; each++) original.push(each, each);
        for (const queue of [original.clone(), original]) {
          ARRIVALS[name](queue, item);
          expect([queue.has(6), queue.score(item)]).toEqual([false, 2.5]);
          expect([...queue.clone().items()]).toEqual([0, 1, 2, item, 3, 4]);
        }
      }
    });
  },
);

test("in JS, neither a refused item nor a returning one moves the entries", () => {
  const queue = new PriorityQueue({ items: "u32", engine: "js", maxSize: 100 });
  const unordered = () => Array.from(queue.unordered(), ([item]) => item);
  for (let item = 0; item < 100; item++) queue.push(item, item);
  queue.push(0, 0);
  expect(() => queue.push(5000, 1)).toThrow(QueueFullError);
  queue.popMany(97);
  queue.push(99, 0);
  // A move would have put item 0, which was written later, after items 1 and 2.
  expect(unordered()).toEqual([0, 1, 2, 99]);
});
