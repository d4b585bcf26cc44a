import { describe, expect, test } from "vitest";
import { fill, I64_MAX, I64_MIN, labelled, PLAIN_VARIANTS, U32_MAX } from "./support/variants.ts";

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create }) => {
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
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.keyed)))("%s", (_label, { create }) => {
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
