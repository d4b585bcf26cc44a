import { BACKUP_WAITERS } from "./protocol.ts";

/**
 * How long the named waiters have to respond, before twice as many backups check in their place.
 */
const GRACE_MS = 150;

/** Works out from the notifications when one waiter should check the queue again. */
export class WakeSchedule {
  /** When to check, by `performance.now()`, as the other times here are. */
  checkAt: number;
  readonly #waiter: string;
  readonly #deadline: number;
  readonly #clockOffset: number;
  /**
   * Since when entries have been ready with no waiter served, and the count of served waiters then.
   */
  #unserved: { since: number; served: string } | undefined = undefined;

  /**
   * `redisTime` is when the script found no entry. `due` is when the first delay or lease ends, by
   * Redis's clock too.
   */
  constructor(waiter: string, deadline: number, redisTime: number, due: number) {
    this.#waiter = waiter;
    this.#deadline = deadline;
    this.#clockOffset = performance.now() - redisTime;
    this.checkAt = Math.min(deadline, due + this.#clockOffset);
  }

  /** An older release's notification has no message, so every waiter has to check at once. */
  onNotification(message: string | undefined): void {
    const now = performance.now();
    this.checkAt = Math.min(
      this.#deadline,
      message === undefined ? now : this.#timeFor(message, now),
    );
  }

  #timeFor(message: string, now: number): number {
    const [, ready, served, due, ...named] = message.split(" ");
    const rank = named.includes(this.#waiter) ? named.indexOf(this.#waiter) : Infinity;
    if (ready === "0") {
      this.#unserved = undefined;
      return Number(due) + this.#clockOffset + graceFor(rank, 1);
    }
    if (this.#unserved?.served !== served) this.#unserved = { since: now, served };
    return this.#unserved.since + graceFor(rank, Number(ready));
  }
}

function graceFor(rank: number, entries: number): number {
  const backupRank = Math.min(rank - entries + 1, BACKUP_WAITERS + 1);
  return backupRank < 1 ? 0 : GRACE_MS * (1 + Math.floor(Math.log2(backupRank)));
}
