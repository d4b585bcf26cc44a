import type { BrowserPlan } from "./index.ts";

/** Rough allowances for starting a worker, and for filling and running a queue of some size. */
const START_MS = 200;
const MS_PER_ENTRY = 0.003;

/**
 * Estimates the milliseconds that a run still needs after `done` measurements, which took `elapsed`.
 * The allowances are scaled to the speed that this machine has shown so far.
 */
export function timeLeft(
  { suite, milliseconds }: BrowserPlan,
  done: number = 0,
  elapsed: number = 0,
): number {
  const allowances = suite.scenarios.flatMap(({ size, contenders }) =>
    Object.keys(contenders).map(() => START_MS + 2 * milliseconds + MS_PER_ENTRY * size),
  );
  const sum = (times: number[]): number => times.reduce((total, time) => total + time, 0);
  const scale = done > 0 ? elapsed / sum(allowances.slice(0, done)) : 1;
  return scale * sum(allowances.slice(done));
}

/** Rounds up to five seconds or to a minute, since the estimate is no better than that. */
export function formatEstimate(milliseconds: number): string {
  const seconds = 5 * Math.ceil(milliseconds / 5000);
  return seconds <= 90 ? `about ${seconds} s` : `about ${Math.ceil(seconds / 60)} min`;
}
