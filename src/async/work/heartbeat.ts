import { startTimer } from "../../waiting/timer.ts";
import type { RunningJob } from "./running-job.ts";
import type { Supervisor } from "./supervisor.ts";

const BEATS_IN_A_LEASE = 3;

/**
 * Extends the leases of running handlers. One timer serves them all, so a short job needs no timer
 * of its own.
 */
export class Heartbeat<Item, Score> {
  readonly #leaseMs: number;
  readonly #supervisor: Supervisor<Item, Score>;
  /** The latest job of each of the worker's loops. */
  readonly #jobs: (RunningJob<Item, Score> | undefined)[] = [];
  /** Cancels the timers that wait for an unconfirmed lease to run out. */
  readonly #deadlines = new Set<() => void>();
  #cancelBeat: (() => void) | undefined = undefined;

  constructor(leaseMs: number, supervisor: Supervisor<Item, Score>) {
    this.#leaseMs = leaseMs;
    this.#supervisor = supervisor;
  }

  /** Extends the job's lease from now until it `isHandled`. */
  watch(loop: number, running: RunningJob<Item, Score>): void {
    this.#jobs[loop] = running;
    if (this.#cancelBeat === undefined) this.#schedule();
  }

  close(): void {
    this.#cancelBeat?.();
    for (const cancel of this.#deadlines) cancel();
  }

  #schedule(): void {
    this.#cancelBeat = startTimer(this.#leaseMs / BEATS_IN_A_LEASE, () => this.#beat());
  }

  #beat(): void {
    this.#cancelBeat = undefined;
    for (const [loop, running] of this.#jobs.entries()) {
      if (running === undefined || running.isHandled) {
        this.#jobs[loop] = undefined;
        continue;
      }
      if (this.#cancelBeat === undefined) this.#schedule();
      if (!running.isExtending) void this.#extend(running);
    }
  }

  async #extend(running: RunningJob<Item, Score>): Promise<void> {
    running.isExtending = true;
    const lose = (): void => {
      if (!running.isHandled) this.#supervisor.reportLoss(running);
    };
    // If no extension is confirmed by `endsAt`, the queue may give the job to another worker.
    const cancelDeadline = startTimer(Math.max(running.endsAt - performance.now(), 0), lose);
    this.#deadlines.add(cancelDeadline);
    const isExtended = await this.#ask(running);
    if (isExtended === undefined && !running.isHandled) return;
    cancelDeadline();
    this.#deadlines.delete(cancelDeadline);
    if (isExtended) running.isExtending = false;
    else lose();
  }

  /** Gives `undefined` if the handler ends, or the queue fails for good, before there is an answer. */
  async #ask(running: RunningJob<Item, Score>): Promise<boolean | undefined> {
    const supervisor = this.#supervisor;
    for (let tries = 1; !running.isHandled; tries++) {
      const askedAt = performance.now();
      try {
        const isExtended = await running.lease.extend(this.#leaseMs);
        if (isExtended) running.endsAt = askedAt + this.#leaseMs;
        return isExtended;
      } catch (error) {
        if (running.isHandled || !supervisor.mayRetry(error, running.job)) break;
      }
      await supervisor.pause(tries);
    }
    return undefined;
  }
}
