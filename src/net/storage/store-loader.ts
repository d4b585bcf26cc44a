import { describe } from "../../api/errors.ts";
import type { DeadEntry } from "../../async/lease-record.ts";
import type { StoreObserver } from "./store-observer.ts";
import type { StoreEntries, StoreLease } from "./store-types.ts";

/** The two ways in which a store is full. */
export function fullError(maxEntries?: number): Error {
  if (maxEntries !== undefined) return new Error(`Queue is full: the entry limit is ${maxEntries}`);
  return new Error("Queue is full: its items fill the memory set by --max-old-space-size");
}

/**
 * Fills a store from its files. Times are in Unix milliseconds. Nothing falls due before `finish`,
 * since a later line may say that the job was done in time.
 */
export class StoreLoader {
  private readonly entries: StoreEntries;
  private readonly observer: StoreObserver;
  private readonly maxEntries: number;

  constructor(entries: StoreEntries, observer: StoreObserver, maxEntries: number) {
    this.entries = entries;
    this.observer = observer;
    this.maxEntries = maxEntries;
    entries.timeline.suspendTimer();
  }

  finish(): void {
    this.entries.timeline.resumeTimer();
  }

  /** For a snapshot of so many lines. Tables that need not grow fill much faster. */
  reserve(count: number): void {
    const room = Math.floor(Math.min(count, this.maxEntries, this.observer.heap.entriesThatFit));
    this.entries.ready.reserve(room);
    this.observer.pools.reserve(room);
  }

  checkLimits(): void {
    if (this.entries.total > this.maxEntries) throw fullError(this.maxEntries);
    this.checkHeap();
  }

  checkHeap(): void {
    if (this.observer.heap.isOverloaded) throw fullError();
  }

  /** This and the next two give whether the item, or for a lease the token, was new. */
  putReady(item: string, score: bigint): boolean {
    return this.entries.put(item, score, undefined) === undefined;
  }

  putDelayed(item: string, score: bigint, until: number): boolean {
    return this.entries.put(item, score, this.observer.clock.fromUnix(until)) === undefined;
  }

  putLease(lease: StoreLease, until: number): boolean {
    const time = this.observer.clock.fromUnix(until);
    const known = this.observer.leases.get(lease.token);
    if (known === undefined) this.entries.addLease(lease, time);
    else this.entries.setLeaseDeadline(known, time);
    return known === undefined;
  }

  putDead(item: string, deadEntry: DeadEntry<bigint>): void {
    if (this.entries.has(item)) throw new Error(`the item ${describe(item)} is also in the queue`);
    this.entries.markDead(item, deadEntry);
  }

  rescore(item: string, score: bigint): void {
    this.entries.change(this.queued(item), score);
  }

  setAttempts(item: string, attempts: number): void {
    this.entries.setAttempts(this.queued(item), attempts);
  }

  remove(item: string): void {
    this.entries.remove(item);
  }

  endLease(token: string): void {
    const lease = this.observer.leases.get(token);
    if (lease !== undefined) this.entries.endLease(lease);
  }

  private queued(item: string): string {
    if (this.entries.has(item)) return item;
    throw new Error(`the item ${describe(item)} is neither ready nor delayed`);
  }
}
