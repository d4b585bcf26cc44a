import { describe, expect, test } from "vitest";
import { drainItems, fill, labelled, ORDERS, PLAIN_VARIANTS } from "./support/variants.ts";

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create }) => {
  test.each(ORDERS)("ties leave in the order pushed (%s)", (order) => {
    const queue = create({ order });
    for (const item of "abcd") queue.push(item, 1);
    expect(drainItems(queue)).toEqual([..."abcd"]);
  });

  test("rescore reorders", () => {
    const queue = fill(create(), Object.entries({ a: 0, b: 1 }));
    queue.rescore((item, score) => (item === "a" ? 2 : score));
    expect(drainItems(queue)).toEqual(["a", "b"]);
  });
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.keyed)))("%s", (_label, { create }) => {
  test.each([
    ["max", [0, 1, 2, 3, 4, 5, 6], 0, [6, 5, 4, 3, 2, 1]],
    ["min", [26, 38, 33, 54, 69, 64, 21], 54, [21, 26, 33, 38, 64, 69]],
  ])("remove also sifts up (%s)", (order, items, removed, expected) => {
    const queue = create({ order });
    for (const item of items) queue.push(item);
    queue.remove(removed);
    expect(drainItems(queue)).toEqual(expected);
  });

  test("a score changes either way", () => {
    const queue = fill(create({ order: "min" }), Object.entries({ a: 1, b: 2 }));
    queue.push("a", 3);
    expect(drainItems(queue)).toEqual(["b", "a"]);
  });

  test("an update goes behind its equals", () => {
    const queue = fill(create(), Object.entries({ a: 10, b: 15, c: 22, d: 15 }));
    queue.update("a", 6);
    queue.update("b", 0);
    expect(drainItems(queue)).toEqual([..."cadb"]);
  });
});

describe.each(labelled(PLAIN_VARIANTS.filter((v) => v.doubleEnded)))("%s", (_label, { create }) => {
  test.each([
    ["popMin", "peekMaxEntry"],
    ["popMax", "peekMinEntry"],
  ])("after %s the far end is still there", (pop, peek) => {
    const queue = fill(create(), Object.entries({ a: 5, b: 5 }));
    expect(queue[pop]()).toBe("a");
    expect(queue[peek]()).toEqual(["b", 5]);
  });
});
