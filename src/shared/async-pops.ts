import type { Entry } from "../core/types.ts";
import type { WaitOptions } from "../waiting/options.ts";
import type { Pacer } from "../waiting/pacer.ts";
import { startTimer } from "../waiting/timer.ts";
import { Waiters } from "../waiting/waiters.ts";
import { Control } from "./abi.ts";
import { AsyncSleeper } from "./async-sleeper.ts";
import type { LockedHeap } from "./locked-heap.ts";

/** The pending `popAsync` calls of one object. They share one sleep, which cannot be cancelled. */
export class AsyncPops<Score> {
  readonly waiters: Waiters<undefined, Entry<number, Score>>;
  private readonly heap: LockedHeap<Score>;
  private readonly sleeper: AsyncSleeper;
  private isAsleep = false;
  private stopKeepingAlive: (() => void) | undefined = undefined;

  constructor(heap: LockedHeap<Score>, pacer: Pacer) {
    this.heap = heap;
    this.sleeper = new AsyncSleeper(heap.arena.i32, Control.Signal >> 2);
    this.waiters = new Waiters(
      (delayMs, onTime) =>
        startTimer(delayMs, () => {
          // An entry may have come in time, although its wake-up has not arrived yet.
          this.serve();
          onTime();
        }),
      () => this.stopKeepingAlive?.(),
      pacer,
    );
  }

  pop(
    waitOptions: WaitOptions,
  ): Entry<number, Score> | undefined | Promise<Entry<number, Score> | undefined> {
    this.serve();
    if (this.waiters.count === 0) {
      const answer = this.heap.popOrPrepareToWait();
      if (typeof answer !== "number") return answer === "closed" ? undefined : answer;
      if (waitOptions.timeoutMs === 0) return undefined;
      this.sleep(answer);
      // `Atomics.waitAsync` alone would let Node exit.
      this.stopKeepingAlive = startTimer(Infinity, () => {});
    }
    return waitOptions.timeoutMs === 0 ? undefined : this.waiters.wait(undefined, waitOptions);
  }

  private serve(): void {
    const { waiters } = this;
    try {
      for (let waiter = waiters.oldest(); waiter; waiter = waiters.oldest()) {
        const answer = this.heap.popOrPrepareToWait();
        if (typeof answer === "number") {
          this.sleep(answer);
          return;
        }
        waiters.resolve(waiter, answer === "closed" ? undefined : answer);
      }
    } catch (error) {
      waiters.rejectAll(error);
    }
  }

  /**
   * One sleep at a time is enough: if it began with an older signal value, it has been woken
   * already.
   */
  private sleep(signalValue: number): void {
    if (this.isAsleep) return;
    this.isAsleep = true;
    // A thread that dies with the lock wakes nobody, so check the lock now and then.
    this.sleeper.sleep(signalValue, this.heap.settings.lockTimeoutMs).then(() => {
      this.isAsleep = false;
      this.serve();
    });
  }
}
