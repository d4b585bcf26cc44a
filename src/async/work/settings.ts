import {
  badArgument,
  checkCount,
  checkFunction,
  checkOptionNames,
  describe,
} from "../../api/errors.ts";
import { checkLeaseOptions, type LeaseTerms } from "../../waiting/options.ts";
import { isSignal } from "../../waiting/signals.ts";
import type { Job, WorkOptions } from "./types.ts";

/** Checked options, with the defaults filled in. */
export interface WorkSettings<Item, Score> extends LeaseTerms {
  readonly concurrency: number;
  readonly backoffMs: (attempts: number) => number;
  readonly onError: (error: unknown, job?: Job<Item, Score>) => unknown;
  readonly signal: AbortSignal | undefined;
}

const OPTIONS = ["concurrency", "leaseMs", "maxAttempts", "backoffMs", "onError", "signal"];

export function resolveWorkOptions<Item, Score>(
  options: WorkOptions<Item, Score>,
): WorkSettings<Item, Score> {
  // A bare signal has no own properties, and would otherwise pass for no options.
  if (isSignal(options)) throw badArgument("options", options, "{ signal }");
  checkOptionNames(options, OPTIONS);
  const { concurrency = 1, leaseMs = 30_000, maxAttempts, signal } = options;
  const { backoffMs = defaultBackoffMs, onError = logError } = options;
  checkCount("concurrency", concurrency, 1);
  checkFunction("backoffMs", backoffMs);
  checkFunction("onError", onError);
  if (signal !== undefined && !isSignal(signal)) {
    throw badArgument("signal", signal, "an AbortSignal");
  }
  const terms = checkLeaseOptions({ leaseMs, maxAttempts });
  return { ...terms, concurrency, backoffMs, onError, signal };
}

/** Doubles with each try up to a cap. Jitter takes off up to half, so that workers spread out. */
export function exponentialMs(tries: number, firstMs: number, longestMs: number): number {
  return Math.min(firstMs * 2 ** (tries - 1), longestMs) * (1 - Math.random() / 2);
}

function defaultBackoffMs(attempts: number): number {
  return exponentialMs(attempts, 1000, 60_000);
}

function logError(error: unknown, job?: Job<unknown, unknown>): void {
  const subject = job ? `job ${describe(job.item)}, attempt ${job.attempts}` : "cannot lease a job";
  // An item may hold a "%", so it stays out of the format string.
  console.error("wasm-pqueue: %s:", subject, error);
}
