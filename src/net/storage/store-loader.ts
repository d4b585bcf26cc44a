import { describe } from "../../api/errors.ts";
import type { Remains } from "../../async/loan.ts";
import type { Bookkeeper } from "./bookkeeper.ts";
import type { StoreEntries, StoreLoan } from "./store-types.ts";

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
  private readonly books: Bookkeeper;
  private readonly maxEntries: number;

  constructor(entries: StoreEntries, books: Bookkeeper, maxEntries: number) {
    this.entries = entries;
    this.books = books;
    this.maxEntries = maxEntries;
    entries.timeline.suspendTimer();
  }

  finish(): void {
    this.entries.timeline.resumeTimer();
  }

  /** For a snapshot of so many lines. Tables that need not grow fill much faster. */
  reserve(count: number): void {
    const room = Math.floor(Math.min(count, this.maxEntries, this.books.heap.entriesThatFit));
    this.entries.ready.reserve(room);
    this.books.pools.reserve(room);
  }

  checkLimits(): void {
    if (this.entries.total > this.maxEntries) throw fullError(this.maxEntries);
    this.checkHeap();
  }

  checkHeap(): void {
    if (this.books.heap.isOverloaded) throw fullError();
  }

  /** This and the next two give whether the item, or for a lease the token, was new. */
  putReady(item: string, score: bigint): boolean {
    return this.entries.put(item, score, undefined) === undefined;
  }

  putDelayed(item: string, score: bigint, until: number): boolean {
    return this.entries.put(item, score, this.books.clock.fromUnix(until)) === undefined;
  }

  putLoan(loan: StoreLoan, until: number): boolean {
    const time = this.books.clock.fromUnix(until);
    const known = this.books.loans.get(loan.token);
    if (known === undefined) this.entries.addLoan(loan, time);
    else this.entries.holdLoan(known, time);
    return known === undefined;
  }

  putDead(item: string, remains: Remains<bigint>): void {
    if (this.entries.has(item)) throw new Error(`the item ${describe(item)} is also in the queue`);
    this.entries.bury(item, remains);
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

  endLoan(token: string): void {
    const loan = this.books.loans.get(token);
    if (loan !== undefined) this.entries.endLoan(loan);
  }

  private queued(item: string): string {
    if (this.entries.has(item)) return item;
    throw new Error(`the item ${describe(item)} is neither ready nor delayed`);
  }
}
