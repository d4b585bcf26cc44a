// Calls whose cost must follow the entries that matter. V8's coverage counts their steps, with no timer.

import { describe, expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

/** `stepsOf(call)` gives how many blocks of the package's JavaScript the call ran. */
const COUNT_STEPS = `
  const session = new (await import("node:inspector/promises")).Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  globalThis.stepsOf = async (call) => {
    await session.post("Profiler.takePreciseCoverage");
    call();
    const { result } = await session.post("Profiler.takePreciseCoverage");
    return result
      .filter(({ url }) => url.includes("/dist/"))
      .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges))
      .reduce((sum, { count }) => sum + count, 0);
  };`;

const KEYED = ["PriorityQueue", "DoubleEndedQueue"];
const QUEUES = ["Heap", "AddressableHeap", "DoubleEndedHeap", ...KEYED];

async function expectFewSteps(scenario, input, most) {
  const { steps } = await inChild(scenario, input, { before: COUNT_STEPS });
  for (const [call, count] of Object.entries(steps)) {
    expect(count, call).toBeGreaterThan(0);
    expect(count, call).toBeLessThan(most);
  }
}

describe.each(["js", "wasm"])("on %s", (engine) => {
  test.each(QUEUES)("a %s reads the five entries that a peak left, and no more", SLOW, (name) => {
    const scenario = async (library, { name, engine }) => {
      const peak = 50_000;
      const queue = new library[name]({ engine });
      for (let n = 0; n < peak; n++) queue.push(`job-${n}`, (n * 7919) % peak);
      queue.popMany(peak - 5);
      const steps = {
        entries: await globalThis.stepsOf(() => [...queue]),
        unordered: await globalThis.stepsOf(() => [...queue.unordered()]),
        count: await globalThis.stepsOf(() => queue.count(1)),
        toJSON: await globalThis.stepsOf(() => queue.toJSON()),
      };
      return { steps };
    };
    return expectFewSteps(scenario, { name, engine }, 3000);
  });

  // Handles have to keep their slots.
  const MOVABLE = QUEUES.filter((name) => name !== "AddressableHeap");

  test.each(MOVABLE)("a %s pays for a peak in one retain or rescore at most", SLOW, (name) => {
    const scenario = async (library, { name, engine }) => {
      const peak = 50_000;
      const queue = new library[name]({ engine });
      for (let n = 0; n < peak; n++) queue.push(`job-${n}`, -n);
      queue.popMany(peak - 5);
      queue.retain(() => true);
      const steps = {
        retain: await globalThis.stepsOf(() => queue.retain(() => true)),
        rescore: await globalThis.stepsOf(() => queue.rescore((_item, score) => score + 1)),
      };
      return { steps };
    };
    return expectFewSteps(scenario, { name, engine }, 3000);
  });

  test.each(KEYED)("a %s finds a long key without reading it all", SLOW, (name) => {
    const scenario = async (library, { name, engine }) => {
      const queue = new library[name]({ engine });
      const key = "x".repeat(100_000);
      queue.update(key, 1);
      return { steps: { update: await globalThis.stepsOf(() => queue.update(key, 1)) } };
    };
    return expectFewSteps(scenario, { name, engine }, 3000);
  });
});
