import type { WaitOptions } from "./options.ts";
import type { Pacer } from "./pacer.ts";
import { reasonOf } from "./signals.ts";
import type { StartTimer } from "./timer.ts";

/** A call that waits. `request` says what it is waiting for. */
export interface Waiter<Request, Result> {
  readonly request: Request;
  readonly resolve: (result: Result | undefined) => void;
  readonly reject: (reason: unknown) => void;
  readonly signal: AbortSignal | undefined;
  cancelTimer: (() => void) | undefined;
  older: Waiter<Request, Result> | undefined;
  newer: Waiter<Request, Result> | undefined;
  isWaiting: boolean;
}

interface Listener<Request, Result> {
  readonly waiters: Set<Waiter<Request, Result>>;
  readonly onAbort: () => void;
}

/**
 * Waiting calls, oldest first, with their time-outs and signals. A call is removed in the same
 * synchronous step that serves it, so a call that is aborted or times out has had no effect.
 */
export class Waiters<Request, Result> {
  count = 0;
  #oldest: Waiter<Request, Result> | undefined = undefined;
  #newest: Waiter<Request, Result> | undefined = undefined;
  /** One listener for each signal: Node warns of more than ten, and adds each in O(n). */
  readonly #bySignal = new Map<AbortSignal, Listener<Request, Result>>();
  readonly #startTimer: StartTimer;
  readonly #onNoneLeft: (() => void) | undefined;
  readonly #pacer: Pacer | undefined;

  constructor(startTimer: StartTimer, onNoneLeft?: () => void, pacer?: Pacer) {
    this.#pacer = pacer;
    this.#startTimer = startTimer;
    this.#onNoneLeft = onNoneLeft;
  }

  /** Resolves with `undefined` on a time-out. The signal must not be aborted yet. */
  wait(request: Request, { timeoutMs, signal }: WaitOptions): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const waiter: Waiter<Request, Result> = {
        request,
        resolve,
        reject,
        signal,
        cancelTimer: undefined,
        older: this.#newest,
        newer: undefined,
        isWaiting: true,
      };
      if (timeoutMs !== Infinity) this.#limit(waiter, timeoutMs);
      if (signal !== undefined) this.#listen(waiter, signal);
      if (this.#newest === undefined) this.#oldest = waiter;
      else this.#newest.newer = waiter;
      this.#newest = waiter;
      this.count++;
    });
  }

  /** The call to serve next. */
  oldest(): Waiter<Request, Result> | undefined {
    // A signal may have aborted before our listener has run, if an earlier listener calls the
    // queue.
    while (this.#oldest?.signal?.aborted) this.reject(this.#oldest, reasonOf(this.#oldest.signal));
    return this.#oldest;
  }

  resolve(waiter: Waiter<Request, Result>, result: Result | undefined): void {
    if (this.#remove(waiter)) this.#settle(waiter.resolve, result);
  }

  reject(waiter: Waiter<Request, Result>, reason: unknown): void {
    if (this.#remove(waiter)) this.#settle(waiter.reject, reason);
  }

  /** Ends all calls, or those that `isEnded` picks, as a time-out does. */
  giveUp(isEnded?: (request: Request) => boolean): void {
    for (let waiter = this.oldest(); waiter !== undefined; ) {
      const { newer } = waiter;
      if (isEnded?.(waiter.request) ?? true) this.resolve(waiter, undefined);
      waiter = newer;
    }
  }

  rejectAll(reason: unknown): void {
    for (let waiter = this.oldest(); waiter; waiter = this.oldest()) this.reject(waiter, reason);
  }

  #settle<Outcome>(settle: (outcome: Outcome) => void, outcome: Outcome): void {
    if (this.#pacer?.mustHold()) this.#pacer.hold(settle.bind(undefined, outcome));
    else settle(outcome);
  }

  #limit(waiter: Waiter<Request, Result>, timeoutMs: number): void {
    waiter.cancelTimer = this.#startTimer(timeoutMs, () => this.resolve(waiter, undefined));
  }

  #listen(waiter: Waiter<Request, Result>, signal: AbortSignal): void {
    const known = this.#bySignal.get(signal);
    if (known !== undefined) {
      known.waiters.add(waiter);
      return;
    }
    const waiters = new Set([waiter]);
    // Each signal has its own listener, since a polyfill's event may have no `target`.
    const onAbort = (): void => {
      for (const each of waiters) this.reject(each, reasonOf(signal));
    };
    signal.addEventListener("abort", onAbort);
    this.#bySignal.set(signal, { waiters, onAbort });
  }

  #stopListening(waiter: Waiter<Request, Result>, signal: AbortSignal): void {
    const { waiters, onAbort } = this.#bySignal.get(signal) as Listener<Request, Result>;
    waiters.delete(waiter);
    if (waiters.size > 0) return;
    this.#bySignal.delete(signal);
    signal.removeEventListener("abort", onAbort);
  }

  #remove(waiter: Waiter<Request, Result>): boolean {
    if (!waiter.isWaiting) return false;
    const { older, newer, signal } = waiter;
    waiter.isWaiting = false;
    if (older === undefined) this.#oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.#newest = older;
    else newer.older = older;
    waiter.cancelTimer?.();
    if (signal !== undefined) this.#stopListening(waiter, signal);
    if (--this.count === 0) this.#onNoneLeft?.();
    return true;
  }
}
