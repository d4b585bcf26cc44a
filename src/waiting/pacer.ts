import { onNextTurn } from "./next-turn.ts";
import { isFake } from "./timer.ts";

/** The longest that calls go on settling before the event loop gets a turn. */
const BURST_MS = 4;
/** The most calls in one burst, for when the clock stands still, as a fake one does. */
const BURST_CALLS = 16_384;
/** This many calls settle before the pacer starts to time a burst. */
const UNWATCHED_CALLS = 16;
const MOST_CALLS_BETWEEN_CLOCKS = 64;

/**
 * Keeps loops of promises from starving the event loop. A loop that awaits only settled promises
 * never lets a timer run. So once a burst (the calls that settle within one turn of the event loop)
 * has lasted too long, further results are held back until the next turn, in order. Only the result
 * is delayed: the call changes its queue at once.
 */
class Pacer {
  #callsUntilCheck = UNWATCHED_CALLS;
  /** When the burst that is being watched began. */
  #since: number | undefined = undefined;
  #callsInBurst = 0;
  #held: (() => void)[] | undefined = undefined;
  /**
   * Numbers the callbacks requested for the next turn of the event loop. Only the latest one acts.
   */
  #turns = 0;

  get isHolding(): boolean {
    return this.#held !== undefined;
  }

  /** Counts a call that is ready to settle. If this gives `true`, it must do so through `hold`. */
  mustHold(): boolean {
    return --this.#callsUntilCheck <= 0 && this.#check();
  }

  /** Runs `settle` on the next turn of the event loop. Call it only while `isHolding`. */
  hold(settle: () => void): void {
    this.#held?.push(settle);
  }

  resolve<Result>(result: Result): Promise<Result> {
    return this.mustHold() ? this.#resolveLater(result) : Promise.resolve(result);
  }

  async reject(reason: unknown): Promise<never> {
    await this.resolve(undefined);
    throw reason;
  }

  #resolveLater<Result>(result: Result): Promise<Result> {
    return new Promise((resolve) => this.hold(() => resolve(result)));
  }

  #check(): boolean {
    if (this.isHolding) return true;
    if (this.#since === undefined) {
      this.#watch();
    } else if (this.#isTooLong(this.#since)) {
      this.#held = [];
      // The earlier request may never be answered: workerd drops those of a finished HTTP request.
      this.#awaitTurn();
    } else {
      // Doubling, so that slow calls are noticed soon and fast ones seldom read the clock.
      this.#callsUntilCheck = Math.min(this.#callsInBurst, MOST_CALLS_BETWEEN_CLOCKS);
      this.#callsInBurst += this.#callsUntilCheck;
    }
    return this.isHolding;
  }

  #isTooLong(since: number): boolean {
    if (this.#callsInBurst >= BURST_CALLS) return true;
    // A test that moves a fake clock has not kept any timer waiting.
    return !isFake(setTimeout) && performance.now() - since >= BURST_MS;
  }

  #watch(): void {
    const canTurn = this.#awaitTurn();
    this.#since = canTurn ? performance.now() : undefined;
    this.#callsInBurst = 1;
    this.#callsUntilCheck = canTurn ? 1 : BURST_CALLS;
  }

  #awaitTurn(): boolean {
    const turn = ++this.#turns;
    return onNextTurn(() => {
      if (turn === this.#turns) this.#onTurn();
    });
  }

  #onTurn(): void {
    const held = this.#held;
    this.#held = this.#since = undefined;
    this.#callsUntilCheck = UNWATCHED_CALLS;
    if (held === undefined) return;
    // The loop that was held back is about to resume, so time its next burst from the start.
    this.#watch();
    for (const settle of held) settle();
  }
}

export type { Pacer };

/** All queues share it, since a loop may use a new queue in each round. */
export const pacer: Pacer = /* @__PURE__ */ new Pacer();
