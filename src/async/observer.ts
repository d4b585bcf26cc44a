import type { PriorityQueue } from "../index.ts";
import type { DeadEntry, LeaseRecord } from "./lease-record.ts";

/**
 * Is told of every change to a queue's entries. The server uses it for its statistics and journal.
 */
export interface QueueObserver<Item, Score> {
  makeQueue<Key, Value>(options: object): PriorityQueue<Key, Value>;
  /** Is called before a change that a caller asked for. It refuses the change by throwing. */
  beforeChange(item: Item): void;
  /** Is called before a delay or a lease of the item runs out. */
  beforeDue(item: Item): void;
  /** `previous` is its score if it was ready already. */
  onReady(item: Item, previous: Score | undefined, score: Score): void;
  onNotReady(score: Score): void;
  /** `time` is when the delay ends, or `undefined` if only the score changed. */
  onDelayed(item: Item, score: Score, time: number | undefined): void;
  onAttempts(item: Item, attempts: number): void;
  onDead(item: Item, deadEntry: DeadEntry<Score>): void;
  /** The item is no longer ready, delayed or dead. */
  onGone(item: Item): void;
  /** There is one entry more, or one fewer, of this item. */
  onCount(item: Item, change: 1 | -1): void;
  onLeaseStart(lease: LeaseRecord<Item, Score>, time: number): void;
  onLeaseDeadline(lease: LeaseRecord<Item, Score>, time: number): void;
  onLeaseEnd(lease: LeaseRecord<Item, Score>): void;
}
