import { expect, test } from "vitest";
import { MedianHeap, TopN } from "../../src/index.ts";

test.each(["wasm", "js"])("on %s, TopN and MedianHeap stringify as their contents", (engine) => {
  const top = new TopN(2, { engine });
  top.pushMany(["a", "b", "c"], [1, 3, 2]);
  const median = new MedianHeap({ engine });
  median.pushMany([1, 4]);
  expect(JSON.stringify({ top, median })).toBe(
    '{"top":[["b",3],["c",2]],"median":{"size":2,"middle":[1,4]}}',
  );
  expect([top.size, median.size]).toEqual([2, 2]);
});
