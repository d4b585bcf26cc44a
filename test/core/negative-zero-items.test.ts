import { describe, expect, test } from "vitest";
import { TopN } from "../../src/index.ts";
import { ENGINES, labelled, PLAIN_VARIANTS } from "./support/variants.ts";

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create }) => {
  test("gives back a u32 item of -0 as 0", () => {
    const queue = create({ items: "u32" });
    expect(queue.pushPop(-0, 1)).toEqual([0, 1]);
    queue.push(-0, 1);
    expect([queue.replaceTop(-0, 2), ...queue, queue.pop()]).toEqual([[0, 1], [0, 2], 0]);
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  test("TopN gives back a u32 item of -0 as 0", () => {
    const top = new TopN(1, { items: "u32", engine });
    top.push(-0, 5);
    expect([top.push(-0, 1), top.peekWorst(), top.push(7, 9)]).toEqual([0, 0, 0]);
  });
});
