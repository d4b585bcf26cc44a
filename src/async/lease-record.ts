// What a queue records of an entry that is leased or dead.

/** What is known of a dead entry, beside its item. */
export interface DeadEntry<Score> {
  score: Score;
  attempts: number;
}

/** The queue's own record of a leased entry. Users get a `Lease`, which refers to it. */
export class LeaseRecord<Item, Score> {
  readonly item: Item;
  readonly score: Score;
  /** How often the entry has been leased, this time included. */
  readonly attempts: number;
  /**
   * Whether this is the last attempt, so that the entry is dead if the lease is released or runs
   * out.
   */
  readonly isLast: boolean;
  /** The name by which the server's clients refer to the lease. `AsyncQueue` leaves it empty. */
  token = "";
  /**
   * The lease was loaded from a file with no count, so `attempts` is a guess. If it merges with a
   * queued entry, that entry's count is kept.
   */
  isCountGuessed = false;
  /** Where `LeasesByItem` put it, or -1 while the lease is not running. */
  position = -1;

  constructor(item: Item, score: Score, attempts: number, isLast: boolean) {
    this.item = item;
    this.score = score;
    this.attempts = attempts;
    this.isLast = isLast;
  }
}
