import { badArgument } from "../../api/errors.ts";
import { failureKind } from "../../waiting/failures.ts";
import type { LeaseOptions } from "../../waiting/options.ts";
import { pacer } from "../../waiting/pacer.ts";
import { Heartbeat } from "./heartbeat.ts";
import { RunningJob } from "./running-job.ts";
import type { WorkSettings } from "./settings.ts";
import { Supervisor } from "./supervisor.ts";
import type { Job, WorkLease, WorkQueue } from "./types.ts";

/** How long a stopped worker goes on trying to settle leases with a queue that is down. */
const STOP_GRACE_MS = 3000;

/** One call of `work`: `concurrency` loops, which each lease a job, run it and settle it. */
export class Worker<Item, Score> {
  readonly #queue: WorkQueue<Item, Score>;
  readonly #handler: (job: Job<Item, Score>) => unknown;
  readonly #settings: WorkSettings<Item, Score>;
  readonly #leaseOptions: LeaseOptions;
  readonly #supervisor: Supervisor<Item, Score>;
  readonly #heartbeat: Heartbeat<Item, Score>;
  /** During an outage one loop asks for a job again and again, and the others wait for it. */
  #probe: Promise<unknown> | undefined = undefined;

  constructor(
    queue: WorkQueue<Item, Score>,
    handler: (job: Job<Item, Score>) => unknown,
    settings: WorkSettings<Item, Score>,
  ) {
    const { leaseMs, maxAttempts, onError } = settings;
    this.#queue = queue;
    this.#handler = handler;
    this.#settings = settings;
    this.#supervisor = new Supervisor(onError);
    this.#heartbeat = new Heartbeat(leaseMs, this.#supervisor);
    this.#leaseOptions = { leaseMs, maxAttempts, signal: this.#supervisor.signal };
  }

  async run(): Promise<void> {
    const supervisor = this.#supervisor;
    const { concurrency: length, signal } = this.#settings;
    if (signal?.aborted) return pacer.resolve(undefined);
    signal?.addEventListener("abort", supervisor.stop);
    await Promise.all(Array.from({ length }, (_, loop) => this.#loop(loop).catch(supervisor.fail)));
    signal?.removeEventListener("abort", supervisor.stop);
    this.#heartbeat.close();
    supervisor.endPauses();
    if (supervisor.fatal !== undefined) throw supervisor.fatal.error;
  }

  /**
   * The path of a successful job is all in this function, since each further `await` would slow it.
   */
  async #loop(loop: number): Promise<void> {
    const supervisor = this.#supervisor;
    const handler = this.#handler;
    while (!supervisor.isStopped) {
      let lease: WorkLease<Item, Score> | undefined;
      try {
        lease = await this.#queue.lease(this.#leaseOptions);
      } catch (error) {
        if (!this.#mayLeaseAgain(error)) return;
        if (this.#probe !== undefined) {
          await this.#probe;
          continue;
        }
        lease = await this.#startProbe();
      }
      // The queue is closed, or the worker has stopped.
      if (lease === undefined) return supervisor.stop();
      const running = new RunningJob(lease, this.#settings.leaseMs);
      if (supervisor.isStopped && (await this.#giveBack(running))) return;

      this.#heartbeat.watch(loop, running);
      let delayMs: number | undefined;
      try {
        const result = handler(running.job);
        if (result !== undefined) await result;
        running.isHandled = true;
      } catch (error) {
        running.isHandled = true;
        if (running.loss === undefined || error !== running.loss)
          supervisor.report(error, running.job);
        delayMs = this.#backoffMs(lease.attempts);
      }

      try {
        const answer = settle(lease, delayMs);
        if (answer !== true && !(await answer)) supervisor.reportLoss(running);
      } catch (error) {
        await this.#settleAgain(running, delayMs, error);
      }
    }
  }

  #mayLeaseAgain(error: unknown): boolean {
    const supervisor = this.#supervisor;
    if (failureKind(error) === "closed") supervisor.stop();
    return !supervisor.isStopped && supervisor.mayRetry(error) && !supervisor.isStopped;
  }

  async #startProbe(): Promise<WorkLease<Item, Score> | undefined> {
    const probe = this.#leaseAgain();
    this.#probe = probe;
    const lease = await probe;
    this.#probe = undefined;
    return lease;
  }

  async #leaseAgain(): Promise<WorkLease<Item, Score> | undefined> {
    for (let tries = 1; ; tries++) {
      await this.#supervisor.pause(tries);
      try {
        return await this.#queue.lease(this.#leaseOptions);
      } catch (error) {
        if (!this.#mayLeaseAgain(error)) return undefined;
      }
    }
  }

  /** A `false` here is no sign of a lost lease, since the call that failed may have settled it. */
  async #settleAgain(
    running: RunningJob<Item, Score>,
    delayMs: number | undefined,
    firstError: unknown,
  ): Promise<void> {
    const supervisor = this.#supervisor;
    const failedAt = performance.now();
    let error = firstError;
    for (let tries = 1; supervisor.mayRetry(error, running.job); tries++) {
      const graceEnd = Math.max(supervisor.stoppedAt, failedAt) + STOP_GRACE_MS;
      if (performance.now() >= Math.min(running.endsAt, graceEnd)) return;
      await supervisor.pause(tries);
      try {
        await settle(running.lease, delayMs);
        return;
      } catch (again) {
        error = again;
      }
    }
  }

  /**
   * Puts back a job that arrived after the stop. Gives `false` if it cannot, and the job must be
   * run.
   */
  async #giveBack(running: RunningJob<Item, Score>): Promise<boolean> {
    const { lease } = running;
    // Releasing a last attempt would make the job dead, so it is pushed anew and acknowledged.
    const isLast = lease.attempts >= this.#settings.maxAttempts;
    if (isLast && !(await this.#pushAgain(running))) return false;
    const delayMs = isLast ? undefined : 0;
    try {
      await settle(lease, delayMs);
    } catch (error) {
      await this.#settleAgain(running, delayMs, error);
    }
    return true;
  }

  async #pushAgain({ lease }: RunningJob<Item, Score>): Promise<boolean> {
    try {
      return (await this.#queue.pushIfAbsent?.(lease.item as never, lease.score as never)) === true;
    } catch {
      // The queue is full or closed, say. The job then runs, and settling it reports an outage.
      return false;
    }
  }

  /** A faulty `backoffMs` ends the work, and its job goes back with no delay. */
  #backoffMs(attempts: number): number {
    const { backoffMs } = this.#settings;
    try {
      const delayMs = backoffMs(attempts);
      if (Number.isFinite(delayMs)) return delayMs;
      throw badArgument("The result of backoffMs", delayMs, "a finite number", "number");
    } catch (error) {
      this.#supervisor.fail(error);
      return 0;
    }
  }
}

/** Releases the lease, or with no delay given acknowledges it. */
function settle(
  lease: WorkLease<unknown, unknown>,
  delayMs: number | undefined,
): boolean | Promise<boolean> {
  return delayMs === undefined ? lease.ack() : lease.release({ delayMs });
}
