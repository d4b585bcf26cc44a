import type { Entry } from "../queues/types.ts";
import { Control } from "./abi.ts";
import { AsyncSleeper } from "./async-sleeper.ts";
import type { LockedHeap } from "./locked-heap.ts";
import { LONGEST_TIMER_MS } from "./options.ts";

interface Waiter<Score> {
  resolve(entry: Entry<number, Score> | undefined): void;
  reject(reason: unknown): void;
  readonly signal: AbortSignal | undefined;
}

/**
 * The pending `popAsync` calls of one object, served oldest first. They share one sleep, since a
 * sleep cannot be cancelled. An entry is popped and handed over in one synchronous step, so a call
 * that is aborted or times out has taken none.
 */
export class AsyncPops<Score> {
  private readonly heap: LockedHeap<Score>;
  private readonly sleeper: AsyncSleeper;
  private readonly waiters = new Set<Waiter<Score>>();
  private isAsleep = false;

  constructor(heap: LockedHeap<Score>) {
    this.heap = heap;
    this.sleeper = new AsyncSleeper(heap.arena.i32, Control.Signal >> 2);
  }

  pop(
    timeoutMs: number,
    signal: AbortSignal | undefined,
  ): Promise<Entry<number, Score> | undefined> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let cancelTimer: (() => void) | undefined;
      const abort = (): void => waiter.reject(signal?.reason);
      const leave = (): void => {
        this.waiters.delete(waiter);
        cancelTimer?.();
        signal?.removeEventListener("abort", abort);
      };
      const waiter: Waiter<Score> = {
        resolve(entry) {
          leave();
          resolve(entry);
        },
        reject(reason) {
          leave();
          reject(reason);
        },
        signal,
      };
      this.waiters.add(waiter);
      this.serve();
      if (!this.waiters.has(waiter)) return;
      if (timeoutMs === 0) return waiter.resolve(undefined);
      signal?.addEventListener("abort", abort);
      // Even an endless wait has a timer: `Atomics.waitAsync` alone would let Node exit.
      cancelTimer = startTimer(timeoutMs, () => {
        // The timer may be ahead of the news of an entry that came in time.
        this.serve();
        waiter.resolve(undefined);
      });
    });
  }

  rejectAll(reason: unknown): void {
    for (const waiter of this.waiters) waiter.reject(reason);
  }

  private serve(): void {
    try {
      for (const waiter of this.waiters) {
        // An earlier listener of the same abort may have called in here.
        if (waiter.signal?.aborted) {
          waiter.reject(waiter.signal.reason);
          continue;
        }
        const answer = this.heap.popOrEnlist();
        if (typeof answer === "number") {
          this.sleep(answer);
          return;
        }
        waiter.resolve(answer === "closed" ? undefined : answer);
      }
    } catch (error) {
      this.rejectAll(error);
    }
  }

  /** A sleep under way will do: if its ticket is an older one, it has been woken already. */
  private sleep(ticket: number): void {
    if (this.isAsleep) return;
    this.isAsleep = true;
    // A thread that dies with the lock wakes nobody, so look at the lock now and then.
    this.sleeper.sleep(ticket, this.heap.settings.lockTimeoutMs).then(() => {
      this.isAsleep = false;
      this.serve();
    });
  }
}

/** A `setTimeout` for any delay, that never fires early. Gives a function that cancels it. */
function startTimer(delayMs: number, onTime: () => void): () => void {
  const deadline = performance.now() + delayMs;
  const start = (ms: number): ReturnType<typeof setTimeout> =>
    setTimeout(check, Math.min(ms, LONGEST_TIMER_MS));
  const check = (): void => {
    const left = deadline - performance.now();
    if (left > 0) timer = start(left);
    else onTime();
  };
  let timer = start(delayMs);
  return () => clearTimeout(timer);
}
