import { describe } from "../../api/errors.ts";
import type { Job, WorkLease } from "./types.ts";

/** A job from its lease until that is settled. */
export class RunningJob<Item, Score> {
  readonly lease: WorkLease<Item, Score>;
  /** What the handler and `onError` see. */
  readonly job: Job<Item, Score>;
  /** When the lease ends unless it is extended, by `performance.now()`. */
  endsAt: number;
  isHandled = false;
  isExtending = false;
  /** Why the signal has aborted. */
  loss: Error | undefined = undefined;
  /** Most handlers never read their signal, and a controller costs more than a lease. */
  #controller: AbortController | undefined = undefined;

  constructor(lease: WorkLease<Item, Score>, leaseMs: number) {
    this.lease = lease;
    this.job = new PublicJob(lease, this);
    this.endsAt = performance.now() + leaseMs;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.loss !== undefined) this.#controller.abort(this.loss);
    return this.#controller.signal;
  }

  /** Aborts the signal, and gives its reason. */
  lose(): Error {
    const item = describe(this.lease.item);
    this.loss = new Error(`The lease of ${item} was lost, so the job may run again`);
    this.#controller?.abort(this.loss);
    return this.loss;
  }
}

class PublicJob<Item, Score> implements Job<Item, Score> {
  readonly item: Item;
  readonly score: Score;
  readonly attempts: number;
  readonly #running: RunningJob<Item, Score>;

  constructor(lease: WorkLease<Item, Score>, running: RunningJob<Item, Score>) {
    this.item = lease.item;
    this.score = lease.score;
    this.attempts = lease.attempts;
    this.#running = running;
  }

  get signal(): AbortSignal {
    return this.#running.signal;
  }
}
