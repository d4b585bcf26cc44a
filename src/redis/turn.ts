import { STAND_INS } from "./protocol.ts";

/** How long those who were called have to come, before twice as many look in their place. */
const GRACE_MS = 150;

/** Works out from the bell's news when one waiter should look at the queue again. */
export class Turn {
  /** By `performance.now()`, as the other times are. */
  lookAt: number;
  readonly #waiter: string;
  readonly #deadline: number;
  readonly #clockOffset: number;
  /** Since when entries have been ready with no waiter served, and how many had been by then. */
  #standstill: { since: number; served: string } | undefined = undefined;

  /** `redisTime` is that of the look that found nothing, and `due` is by the same clock. */
  constructor(waiter: string, deadline: number, redisTime: number, due: number) {
    this.#waiter = waiter;
    this.#deadline = deadline;
    this.#clockOffset = performance.now() - redisTime;
    this.lookAt = Math.min(deadline, due + this.#clockOffset);
  }

  /** A ring of an older release has no news, so everyone has to look. */
  hear(news: string | undefined): void {
    const now = performance.now();
    this.lookAt = Math.min(this.#deadline, news === undefined ? now : this.#timeFor(news, now));
  }

  #timeFor(news: string, now: number): number {
    const [, ready, served, due, ...line] = news.split(" ");
    const place = line.includes(this.#waiter) ? line.indexOf(this.#waiter) : Infinity;
    if (ready === "0") {
      this.#standstill = undefined;
      return Number(due) + this.#clockOffset + graceFor(place, 1);
    }
    if (this.#standstill?.served !== served) this.#standstill = { since: now, served };
    return this.#standstill.since + graceFor(place, Number(ready));
  }
}

function graceFor(place: number, entries: number): number {
  const standIn = Math.min(place - entries + 1, STAND_INS + 1);
  return standIn < 1 ? 0 : GRACE_MS * (1 + Math.floor(Math.log2(standIn)));
}
