// Two dependencies of one program may each bring their own copy of the package.

import { describe, expect, test } from "vitest";
import { labelled, PLAIN_VARIANTS } from "../core/support/variants.ts";
import { evaluateBundle } from "../support/evaluate-bundle.ts";

const otherCopy = evaluateBundle('export * from "./src/index.ts";');

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { name, Class, engine }) => {
  test.each(["append", "equals"])("%s says that a queue is of another copy", (method) => {
    const mine = Class.from([["a", 1]], { engine });
    const theirs = otherCopy[name].from([["b", 2]], { engine });
    expect(() => mine[method](theirs)).toThrow(TypeError);
    expect(() => mine[method](theirs)).toThrow("another copy");
    expect([...mine, ...theirs].flat()).toEqual(["a", 1, "b", 2]);
  });

  test("from takes its entries all the same", () => {
    const theirs = otherCopy[name].from([["b", 2]], { engine });
    expect([...Class.from(theirs, { engine })]).toEqual([["b", 2]]);
  });
});
