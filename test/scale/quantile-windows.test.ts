import { describe, expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

describe.each(["wasm", "js"])("on %s, with window: Infinity,", (engine) => {
  test("memory does not follow the stream", SLOW, async () => {
    const scenario = ({ QuantileHeap }, engine) => {
      const heap = new QuantileHeap(0.99, { engine, window: Infinity });
      for (let value = 0; value < 10_000_000; value++) {
        heap.push(value);
        if (heap.size > 101) heap.shift();
      }
      return { quantile: heap.quantile() };
    };
    const { quantile, peakMb } = await inChild(scenario, engine);
    expect(quantile).toBe(9_999_998);
    expect(peakMb).toBeLessThan(120);
  });

  test.each(["shift", "clear"])("%s gives back the memory of a peak", SLOW, async (way) => {
    const scenario = async ({ QuantileHeap }, { engine, way }, { collect }) => {
      const usedMb = async () => {
        await collect();
        const { heapUsed, external } = process.memoryUsage();
        return (heapUsed + external) / 2 ** 20;
      };
      const heap = new QuantileHeap(0.5, { engine, window: Infinity });
      const before = await usedMb();
      for (let value = 0; value < 1_000_000; value++) heap.push(value);
      const fullMb = (await usedMb()) - before;
      if (way === "clear") heap.clear();
      while (heap.size > 3) heap.shift();
      return { fullMb, keptMb: (await usedMb()) - before, size: heap.size };
    };
    const { fullMb, keptMb, size } = await inChild(scenario, { engine, way });
    expect(size).toBe(way === "clear" ? 0 : 3);
    expect(fullMb).toBeGreaterThan(20);
    expect(keptMb).toBeLessThan(3);
  });
});
