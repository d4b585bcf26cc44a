// What a queue records of an entry that is leased or dead.

/** What is known of a dead entry, beside its item. */
export interface DeadEntry<Score> {
  score: Score;
  attempts: number;
}

/** An entry that is out on a lease. */
export class LeaseRecord<Item, Score> {
  readonly item: Item;
  readonly score: Score;
  /** This one included. */
  readonly attempts: number;
  /** Whether the entry dies if it comes back. */
  readonly isLast: boolean;
  /** For an owner that has to name its leases. */
  token = "";
  /** It was stored with no count, so `attempts` is a guess, which gives way to a queued entry's. */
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
