import { drawChart, type Layout } from "../report/chart.ts";
import type { Result } from "../results.ts";
import { runPlan } from "../schedule.ts";
import type { Suite } from "../suite.ts";
import { measureIn } from "./in-worker.ts";

/** Runs a suite in this browser, each contender in its own worker. Gives the SVG. */
export async function runChartBenchmark(
  suite: Suite,
  layout: () => Layout,
  onProgress: (done: number, total: number, svg: string) => void,
  signal?: AbortSignal,
): Promise<string> {
  const draw = (results: readonly Result[]): string =>
    drawChart(suite, results, "this browser", layout());
  const results = await runPlan({
    suites: [suite],
    rounds: 1,
    includes: () => true,
    measure(cell) {
      const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      return measureIn(worker, { cell, milliseconds: 150 }, signal);
    },
    onProgress: (done, total, soFar) => onProgress(done, total, draw(soFar)),
  });
  return draw(results);
}
