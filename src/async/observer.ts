import type { PriorityQueue } from "../index.ts";
import type { DeadEntry, LeaseRecord } from "./lease-record.ts";

/** Hears of every change to a queue's entries. A server keeps its figures and its files so. */
export interface QueueObserver<Item, Score> {
  makeQueue<Key, Value>(options: object): PriorityQueue<Key, Value>;
  /** Comes before a change that a call asks for, and refuses it by throwing. */
  beforeChange(item: Item): void;
  /** Comes before a change that time brings about. */
  beforeDue(item: Item): void;
  /** `previous` is its score if it was ready already. */
  onReady(item: Item, previous: Score | undefined, score: Score): void;
  onNotReady(score: Score): void;
  /** With no time, only its score changed. */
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
