import { BACKUP_WAITERS } from "./protocol.ts";

/** How long those who were called have to come, before twice as many look in their place. */
const GRACE_MS = 150;

/** Works out from the bell's news when one waiter should look at the queue again. */
export class WakeSchedule {
  /** By `performance.now()`, as the other times are. */
  checkAt: number;
  readonly #waiter: string;
  readonly #deadline: number;
  readonly #clockOffset: number;
  /** Since when entries have been ready with no waiter served, and how many had been by then. */
  #unserved: { since: number; served: string } | undefined = undefined;

  /** `redisTime` is that of the look that found nothing, and `due` is by the same clock. */
  constructor(waiter: string, deadline: number, redisTime: number, due: number) {
    this.#waiter = waiter;
    this.#deadline = deadline;
    this.#clockOffset = performance.now() - redisTime;
    this.checkAt = Math.min(deadline, due + this.#clockOffset);
  }

  /** A ring of an older release has no news, so everyone has to look. */
  onNotification(message: string | undefined): void {
    const now = performance.now();
    this.checkAt = Math.min(
      this.#deadline,
      message === undefined ? now : this.#timeFor(message, now),
    );
  }

  #timeFor(message: string, now: number): number {
    const [, ready, served, due, ...line] = message.split(" ");
    const place = line.includes(this.#waiter) ? line.indexOf(this.#waiter) : Infinity;
    if (ready === "0") {
      this.#unserved = undefined;
      return Number(due) + this.#clockOffset + graceFor(place, 1);
    }
    if (this.#unserved?.served !== served) this.#unserved = { since: now, served };
    return this.#unserved.since + graceFor(place, Number(ready));
  }
}

function graceFor(place: number, entries: number): number {
  const backupRank = Math.min(place - entries + 1, BACKUP_WAITERS + 1);
  return backupRank < 1 ? 0 : GRACE_MS * (1 + Math.floor(Math.log2(backupRank)));
}
