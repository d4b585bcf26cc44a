import type { Result } from "../results.ts";
import { runPlan } from "../schedule.ts";
import type { Suite } from "../suite.ts";
import { measureIn } from "./in-worker.ts";

export interface BrowserPlan {
  readonly suite: Suite;
  /** How long each measurement warms up, and then how long it is timed. */
  readonly milliseconds: number;
}

/** Runs a suite in this browser, each contender in its own worker. Rejects if it is aborted. */
export async function runInBrowser(
  { suite, milliseconds }: BrowserPlan,
  onProgress: (done: number, total: number, results: readonly Result[]) => void,
  signal: AbortSignal,
): Promise<void> {
  await runPlan({
    suites: [suite],
    rounds: 1,
    includes: () => true,
    measure(cell) {
      const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      return measureIn(worker, { cell, milliseconds }, signal);
    },
    onProgress,
  });
}
