import { describe, expect, test } from "vitest";
import { QueueFullError } from "../../src/index.ts";
import { CLASSES, labelled, PLAIN_VARIANTS } from "./support/variants.ts";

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

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create }) => {
  test("an error's stack reaches the caller", () => {
    const queue = create({ maxSize: 40, items: "u32" });
    function fillsTooFar() {
      for (let item = 0; ; item++) queue.push(item, 1);
    }
    expect(thrownBy(fillsTooFar)).toBeInstanceOf(QueueFullError);
    expect(thrownBy(fillsTooFar).stack).toContain("fillsTooFar");
  });
});
