import { Bench } from "tinybench";
import type { Trial } from "./suite.ts";

/** Warms up, then gives the median milliseconds of a run. Each phase has `leastRuns` or more. */
export function timeRuns(
  trial: Pick<Trial, "prepare" | "run">,
  milliseconds: number,
  leastRuns: number = 1,
): number {
  const bench = new Bench({
    time: milliseconds,
    iterations: leastRuns,
    warmupTime: milliseconds,
    warmupIterations: leastRuns,
    throws: true,
  });
  bench.add("trial", () => trial.run(), { async: false, beforeEach: () => trial.prepare?.() });
  const [{ result }] = bench.runSync();
  if (result.state !== "completed") throw new Error(`The benchmark ended as ${result.state}`);
  return result.latency.p50;
}
