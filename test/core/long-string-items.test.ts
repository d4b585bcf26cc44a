import { describe, expect, test } from "vitest";
import { PriorityQueue } from "../../src/index.ts";
import { ENGINES, range } from "./support/variants.ts";

describe.each(ENGINES)("on %s", (engine) => {
  test.each([
    ["at their start", (n) => `${n}${"x".repeat(17_000)}`],
    ["only in the middle", (n) => `${"x".repeat(8500)}${1000 + n}${"x".repeat(8500)}`],
  ])("tells apart long strings that differ %s", (_where, keyOf) => {
    const queue = new PriorityQueue({ engine, order: "min" });
    for (const n of range(300)) queue.push(keyOf(n), n);
    for (const n of range(150)) queue.remove(keyOf(2 * n));
    const copy = queue.clone();
    for (const n of range(300)) copy.update(keyOf(n), 1000);
    expect(range(300, (n) => copy.score(keyOf(n)))).toEqual(range(300, (n) => 1000 + (n % 2) * n));
    expect([copy.size, queue.size, queue.has(keyOf(298)), queue.pop()]).toEqual([
      300,
      150,
      false,
      keyOf(1),
    ]);
  });
});
