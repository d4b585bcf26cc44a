// An entry that loses changes nothing, so it must not end an open iterator.

import { describe, expect, test } from "vitest";
import { TopN } from "../../src/index.ts";
import { ascending, ENGINE_OPTIONS } from "./support/variants.ts";

describe.each([
  ...ENGINE_OPTIONS.flatMap((engine) => [
    [{ engine }, Number],
    [{ engine, scoreOf: (item) => item }, Number],
    [{ engine, scores: "i64" }, BigInt],
  ]),
  [{ compare: ascending }, String],
])("an iterator of a TopN with %o", (options, toValue) => {
  function opened() {
    const top = new TopN(3, options);
    top.pushMany([5, 6, 7].map(toValue));
    const iterator = top.items();
    iterator.next();
    return { top, iterator };
  }

  test.each([
    ["a loser", (top) => top.push(toValue(1))],
    ["a loser with a score", (top) => top.push(toValue(1), toValue(1))],
    ["a tie with the worst", (top) => top.push(toValue(5))],
    ["a batch of losers", (top) => top.pushMany([1, 5].map(toValue))],
  ])("goes on after %s", (_what, lose) => {
    const { top, iterator } = opened();
    lose(top);
    expect([...iterator]).toEqual([6, 5].map(toValue));
  });

  test("throws after a winner", () => {
    const { top, iterator } = opened();
    top.push(toValue(8));
    expect(() => iterator.next()).toThrow(/changed/);
  });
});
