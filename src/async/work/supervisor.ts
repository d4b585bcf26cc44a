import { failureKind } from "../../waiting/failures.ts";
import { startTimer } from "../../waiting/timer.ts";
import { Waiters } from "../../waiting/waiters.ts";
import type { RunningJob } from "./running-job.ts";
import { exponentialMs, type WorkSettings } from "./settings.ts";
import type { Job } from "./types.ts";

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;

/** Decides what a failure means for one call of `work`: a report, another try, or the end. */
export class Supervisor<Item, Score> {
  /** The first error that ends the work. */
  fatal: { error: unknown } | undefined = undefined;
  /** When `stop` was called, by `performance.now()`. No new job starts after that. */
  stoppedAt: number = Infinity;
  readonly #stopper = new AbortController();
  readonly #pauses = new Waiters<undefined, never>(startTimer);
  readonly #onError: WorkSettings<Item, Score>["onError"];

  constructor(onError: WorkSettings<Item, Score>["onError"]) {
    this.#onError = onError;
  }

  /** Aborts on `stop`. */
  get signal(): AbortSignal {
    return this.#stopper.signal;
  }

  get isStopped(): boolean {
    return this.stoppedAt !== Infinity;
  }

  readonly stop = (): void => {
    if (this.isStopped) return;
    this.stoppedAt = performance.now();
    this.#stopper.abort();
    this.endPauses();
  };

  readonly fail = (error: unknown): void => {
    this.fatal ??= { error };
    this.stop();
  };

  report(error: unknown, job?: Job<Item, Score>): void {
    const onError = this.#onError;
    new Promise((resolve) => resolve(onError(error, job))).catch(this.fail);
  }

  reportLoss(running: RunningJob<Item, Score>): void {
    if (running.loss === undefined) this.report(running.lose(), running.job);
  }

  /** Reports a failed call to the queue, and gives whether another try may help. */
  mayRetry(error: unknown, job?: Job<Item, Score>): boolean {
    const isTransient = failureKind(error) === "transient";
    if (!isTransient) this.fail(error);
    this.report(error, job);
    return isTransient;
  }

  /** Waits before a call that has failed `tries` times is made again. */
  pause(tries: number): Promise<undefined> {
    const timeoutMs = exponentialMs(tries, FIRST_RETRY_MS, LONGEST_RETRY_MS);
    return this.#pauses.wait(undefined, { timeoutMs, signal: undefined });
  }

  endPauses(): void {
    this.#pauses.giveUp();
  }
}
