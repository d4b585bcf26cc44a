// What one stretch of use leaves behind in a WASM heap must not disturb the next.

import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { asBucketHeap } from "./support/variants.ts";

test("a Heap emptied of equal scores then takes higher ones in order", () => {
  const heap = asBucketHeap(new Heap({ order: "min", engine: "wasm" }));
  for (let item = 0; item < 100; item++) heap.push(item, 5);
  while (heap.size > 0) heap.pop();
  const scores = [1000, ...Array.from({ length: 199 }, (_, index) => 999 - index), 950];
  heap.push(0, scores[0]);
  heap.peek();
  for (const score of scores.slice(1)) heap.push(0, score);
  expect([...heap.popMany(1000).scores]).toEqual(scores.sort((a, b) => a - b));
});

const phase = fc.record({
  pattern: fc.constantFrom(...Object.values(PATTERNS)),
  offset: fc.constantFrom(0, 100, 50_000, 200_000),
  pushes: fc.oneof(fc.nat(12), fc.nat(600)),
  peekEvery: fc.constantFrom(1, 7, 1000),
  inBulk: fc.boolean(),
  fractionPopped: fc.constantFrom(0, 0.3, 0.9, 0.98, 1, 1),
});

test.each([
  ["u32", "min", Number],
  ["f64", "max", Number],
  ["i64", "min", BigInt],
])(
  "a Heap of %s scores, %s first, matches the model phase after phase",
  (scores, order, toScore) => {
    const sign = order === "min" ? 1 : -1;
    const property = fc.property(fc.array(phase, { minLength: 4, maxLength: 10 }), (phases) => {
      const random = seededRandom(phases.length);
      const heap = asBucketHeap(new Heap({ items: "u32", scores, order, engine: "wasm" }));
      const model = [];
      let item = 0;
      const popAndCompare = (count) => {
        model.sort((a, b) => sign * (a.score - b.score));
        const expected = model.splice(0, count).map((entry) => entry.item);
        expect(expected.map(() => heap.pop()).join()).toBe(expected.join());
      };
      for (const { pattern, offset, pushes, peekEvery, inBulk, fractionPopped } of phases) {
        const added = Array.from({ length: pushes }, (_, step) => ({
          item: item++,
          score: offset + pattern(step, random),
        }));
        model.push(...added);
        if (inBulk)
          heap.pushMany(
            added.map((entry) => entry.item),
            added.map(({ score }) => toScore(score)),
          );
        for (const [step, entry] of inBulk ? [] : added.entries()) {
          heap.push(entry.item, toScore(entry.score));
          if (step % peekEvery === 0) heap.peek();
        }
        popAndCompare(Math.floor(fractionPopped * model.length));
      }
      popAndCompare(model.length);
    });
    fc.assert(property, seeded(scores, 300));
  },
);
