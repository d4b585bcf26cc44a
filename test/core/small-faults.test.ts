import { describe, expect, test } from "vitest";
import { PriorityQueue, QueueFullError, TopN } from "../../src/index.ts";
import { CLASSES, ENGINES, labelled, PLAIN_VARIANTS, range } from "./support/variants.ts";

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create }) => {
  test("has the capacity of its maxSize, unless that is more of a guard", () => {
    const capacityWith = (options) => create(options).clone().capacity;
    expect([1000, 1e6].map((maxSize) => capacityWith({ maxSize }))).toEqual([1000, 65536]);
    expect(capacityWith({ maxSize: 1000, capacity: 5 })).toBe(5);
    const queue = create({ maxSize: 1000 });
    queue.push(1);
    queue.shrinkToFit();
    expect(queue.capacity).toBe(1);
  });

  test("gives back a u32 item of -0 as 0", () => {
    const queue = create({ items: "u32" });
    expect(queue.pushPop(-0, 1)).toEqual([0, 1]);
    queue.push(-0, 1);
    expect([queue.replaceTop(-0, 2), ...queue, queue.pop()]).toEqual([[0, 1], [0, 2], 0]);
  });

  test("an error's stack reaches the caller", () => {
    const queue = create({ maxSize: 40, items: "u32" });
    function fillsTooFar() {
      for (let item = 0; ; item++) queue.push(item, 1);
    }
    expect(thrownBy(fillsTooFar)).toBeInstanceOf(QueueFullError);
    expect(thrownBy(fillsTooFar).stack).toContain("fillsTooFar");
  });
});

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

test.each(CLASSES)("$name names the caller when a comparator gives NaN", ({ Class }) => {
  const limit = Error.stackTraceLimit;
  function pushesInfinities() {
    const queue = new Class({ compare: (a, b) => a.d - b.d });
    queue.pushMany([{ d: Infinity }, { d: Infinity }]);
  }
  expect(thrownBy(pushesInfinities).stack).toContain("pushesInfinities");
  expect(Error.stackTraceLimit).toBe(limit);
});

describe.each(ENGINES)("on %s", (engine) => {
  test("TopN gives back a u32 item of -0 as 0", () => {
    const top = new TopN(1, { items: "u32", engine });
    top.push(-0, 5);
    expect([top.push(-0, 1), top.peekWorst(), top.push(7, 9)]).toEqual([0, 0, 0]);
  });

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
