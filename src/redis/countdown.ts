const STEPS = 10;

/**
 * A time-out that a stall of this process cannot use up. It counts in steps, and a step counts once
 * however late it comes. So after a stall there is still time to write a command and read its answer.
 */
export class Countdown {
  /** By `performance.now()`. A stall makes it later. */
  deadline = 0;
  readonly #timeoutMs: number;
  readonly #stepMs: number;
  readonly #onEnd: () => void;
  #leftMs = 0;
  #timer: NodeJS.Timeout | undefined = undefined;
  #lastTurn: NodeJS.Immediate | undefined = undefined;

  constructor(timeoutMs: number, onEnd: () => void) {
    this.#timeoutMs = timeoutMs;
    this.#stepMs = Math.ceil(timeoutMs / STEPS);
    this.#onEnd = onEnd;
    this.restart();
  }

  restart(): void {
    this.stop();
    this.#leftMs = this.#timeoutMs;
    this.#step();
  }

  stop(): void {
    clearTimeout(this.#timer);
    clearImmediate(this.#lastTurn);
  }

  readonly #step = (): void => {
    this.deadline = performance.now() + this.#leftMs;
    const ms = Math.min(this.#stepMs, this.#leftMs);
    this.#leftMs -= ms;
    if (ms > 0) this.#timer = setTimeout(this.#step, ms);
    // An answer that has arrived is read before an immediate runs.
    else this.#lastTurn = setImmediate(this.#onEnd);
  };
}
