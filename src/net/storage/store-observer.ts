import { randomUUID } from "node:crypto";
import type { DeadEntry } from "../../async/lease-record.ts";
import type { QueueObserver } from "../../async/observer.ts";
import type { PriorityQueue } from "../../index.ts";
import { SavableQueue } from "../../internal/index.ts";
import { HeapBudget } from "./heap-budget.ts";
import type { Journal } from "./journal.ts";
import * as records from "./records.ts";
import { ScoreCounter } from "./score-counter.ts";
import type { StoreLease } from "./store-types.ts";
import { WallClock } from "./wall-clock.ts";

/**
 * Is told of every change to a store's entries, and updates its statistics, lease tokens and
 * journal.
 */
export class StoreObserver implements QueueObserver<string, bigint> {
  /** Counts the changes, including each line that was loaded from the files. */
  revision = 0;
  journal: Journal | undefined = undefined;
  readonly leases = new Map<string, StoreLease>();
  readonly pools = new ScoreCounter();
  readonly heap = new HeapBudget();
  readonly clock = new WallClock();

  makeQueue<Key, Value>(options: object): PriorityQueue<Key, Value> {
    return new SavableQueue(options);
  }

  beforeChange(item: string): void {
    this.journal?.makeRoom(records.mostBytesOfChange(item));
  }

  beforeDue(item: string): void {
    this.journal?.beforeDueRecords(records.mostBytesOfChange(item));
  }

  onReady(item: string, previous: bigint | undefined, score: bigint): void {
    if (previous !== undefined) this.pools.remove(previous);
    this.pools.add(score);
    this.revision++;
    if (this.journal) records.writeReady(this.journal.out(), item, score);
  }

  onNotReady(score: bigint): void {
    this.pools.remove(score);
  }

  onDelayed(item: string, score: bigint, time: number | undefined): void {
    this.revision++;
    const until = time === undefined ? undefined : this.clock.toUnix(time);
    if (this.journal) records.writeDelayed(this.journal.out(), item, score, until);
  }

  onAttempts(item: string, attempts: number): void {
    if (this.journal) records.writeAttempts(this.journal.out(), item, attempts);
  }

  onDead(item: string, deadEntry: DeadEntry<bigint>): void {
    if (this.journal) records.writeDead(this.journal.out(), item, deadEntry);
  }

  onGone(item: string): void {
    this.revision++;
    if (this.journal) records.writeGone(this.journal.out(), item);
  }

  onCount(item: string, change: 1 | -1): void {
    this.heap.countEntry(item, change);
  }

  onLeaseStart(lease: StoreLease, time: number): void {
    lease.token ||= randomUUID();
    this.leases.set(lease.token, lease);
    this.heap.countLease(1);
    this.onLeaseDeadline(lease, time);
  }

  onLeaseDeadline(lease: StoreLease, time: number): void {
    this.revision++;
    if (this.journal) records.writeLeased(this.journal.out(), lease, this.clock.toUnix(time));
  }

  onLeaseEnd(lease: StoreLease): void {
    this.leases.delete(lease.token);
    this.heap.countLease(-1);
    this.revision++;
    if (this.journal) records.writeEnded(this.journal.out(), lease.token);
  }
}
