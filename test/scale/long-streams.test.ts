import { describe, expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

// In a rising stream every value wins, so anything that is kept for each winner adds up.
const LENGTH = 20_000_000;
const BUDGET_MB = 150;

describe.each(["wasm", "js"])("on %s, memory does not follow the stream", (engine) => {
  test.each(["push", "pushMany", "topN"])("for the top 100 by %s", SLOW, async (way) => {
    const scenario = ({ TopN, topN }, { engine, way, length }) => {
      function* stream() {
        for (let value = 0; value < length; value++) yield value;
      }
      if (way === "topN") return { best: topN(stream(), 100, { engine }) };
      const top = new TopN(100, { engine });
      const chunk = new Float64Array(10_000);
      for (const value of stream()) {
        if (way === "push") top.push(value);
        else chunk[value % chunk.length] = value;
        if (way === "pushMany" && (value + 1) % chunk.length === 0) top.pushMany(chunk);
      }
      return { best: Array.from(top, ([item]) => item) };
    };
    const { best, peakMb } = await inChild(scenario, { engine, way, length: LENGTH });
    expect(best).toEqual(Array.from({ length: 100 }, (_, i) => LENGTH - 1 - i));
    expect(peakMb).toBeLessThan(BUDGET_MB);
  });

  test.each(["window", "limit"])("for a median with a %s", SLOW, async (bound) => {
    const scenario = ({ MedianHeap }, { engine, bound, length }) => {
      const heap = new MedianHeap({ engine, [bound]: 101 });
      for (let value = 0; value < length; value++) heap.push(value);
      return { median: heap.median() };
    };
    const { median, peakMb } = await inChild(scenario, { engine, bound, length: LENGTH });
    expect(median).toBe(LENGTH - 51);
    expect(peakMb).toBeLessThan(BUDGET_MB);
  });
});
