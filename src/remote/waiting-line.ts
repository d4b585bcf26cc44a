import type { WaitOptions } from "../waiting/options.ts";
import { throwIfAborted } from "../waiting/signals.ts";
import { startTimer } from "../waiting/timer.ts";
import { Waiters } from "../waiting/waiters.ts";

/** Waits for a result, for `waitMs` at most. It may give up sooner, and does once `stop` aborts. */
export type Attempt<Result> = (waitMs: number, stop: AbortSignal) => Promise<Result | undefined>;

/** Lets the waiting calls of one client take turns, oldest first, so that one connection serves all. */
export class WaitingLine {
  readonly #turns = new Waiters<undefined, true>(startTimer);
  #isTaken = false;
  #isClosed = false;
  /** Ends the attempt under way. An aborted controller is replaced before the next attempt. */
  #stopper = new AbortController();
  #current: Promise<unknown> | undefined = undefined;

  get isClosed(): boolean {
    return this.#isClosed;
  }

  async wait<Result>(
    waitOptions: WaitOptions,
    attempt: Attempt<Result>,
  ): Promise<Result | undefined> {
    const { timeoutMs, signal } = waitOptions;
    const deadline = performance.now() + timeoutMs;
    throwIfAborted(signal);
    if (this.#isClosed) return undefined;
    if (this.#isTaken && !(await this.#turns.wait(undefined, waitOptions))) return undefined;
    this.#isTaken = true;
    const turn = this.#takeTurn(deadline, signal, attempt);
    this.#current = turn.catch(() => {});
    return turn;
  }

  /** Ends every wait as a time-out does. Resolves once the attempt under way has its answer. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#turns.giveUp();
    this.#stop();
    await this.#current;
  }

  readonly #stop = (): void => this.#stopper.abort();

  async #takeTurn<Result>(
    deadline: number,
    signal: AbortSignal | undefined,
    attempt: Attempt<Result>,
  ): Promise<Result | undefined> {
    if (this.#stopper.signal.aborted) this.#stopper = new AbortController();
    signal?.addEventListener("abort", this.#stop);
    try {
      while (!this.#isClosed && !signal?.aborted && performance.now() < deadline) {
        const waitMs = Math.max(deadline - performance.now(), 0);
        const result = await attempt(waitMs, this.#stopper.signal);
        if (result !== undefined) return result;
      }
      throwIfAborted(signal);
      return undefined;
    } finally {
      signal?.removeEventListener("abort", this.#stop);
      const next = this.#turns.oldest();
      if (next === undefined) this.#isTaken = false;
      else this.#turns.resolve(next, true);
    }
  }
}
