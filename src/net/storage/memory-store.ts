import { randomUUID } from "node:crypto";
import { getHeapStatistics } from "node:v8";
import { AsyncCore } from "../../async/async-core.ts";
import { type Keeper, Loan } from "../../async/entries.ts";
import { listEntries } from "../../async/list.ts";
import type { Entry } from "../../index.ts";
import { SavableQueue } from "../../internal/index.ts";
import type { RemoteQueueStats } from "../../remote/remote-queue.ts";
import { VERSION } from "../../version.ts";
import type { Patience } from "../../waiting/options.ts";
import type { Counts, EntryState, ListedEntry } from "../../waiting/states.ts";
import { ScoreCounter } from "./score-counter.ts";
import { batchesOf, type EntryBatch, type Hold, prepareBatches } from "./store-batches.ts";

/** A lease also has a token, two objects and places in two Maps. */
const LEASE_BYTES = 256;

/** An upper estimate of the JS heap that an entry takes, with its share of a snapshot's copy. */
function heapBytesFor(item: string): number {
  return 128 + 2 * item.length;
}

type StoreLoan = Loan<string, bigint>;
type NowOrLater<Result> = Result | undefined | Promise<Result | undefined>;

/**
 * The server's own queue: the core of an `AsyncQueue`, with limits, tokens for its leases, and
 * statistics in O(1). It is a `JobQueue` that gives a promise only when it has to wait.
 */
export class MemoryStore {
  /** Rises with every change, so that an unchanged queue is not saved again. */
  revision = 0;

  private readonly core: AsyncCore<string, bigint>;
  private readonly loans = new Map<string, StoreLoan>();
  private readonly pools = new ScoreCounter();
  private readonly startedAt = performance.now();
  private readonly unixAtZero = Date.now() - performance.now();
  private readonly maxEntries: number;
  /** Running out of JS heap would end the process, and lose the queue with it. */
  private heapBytesLeft = getHeapStatistics().heap_size_limit / 2;
  private updates = 0;

  constructor(maxEntries: number) {
    this.maxEntries = maxEntries;
    this.core = new AsyncCore({ scores: "i64" }, this.keeper());
  }

  /** Adds to the item's score. Throws a `RangeError` on overflow, and an `Error` when full. */
  update(item: string, amount: bigint): void {
    const entries = this.core.begin();
    this.checkRoom(item);
    try {
      entries.update(item, amount);
    } catch (cause) {
      throw this.explained(item, cause);
    }
    this.updates++;
    this.revision++;
    this.core.serve(undefined);
  }

  push(item: string, score: bigint, { delayMs }: { delayMs: number }): void {
    this.core.begin();
    this.insert(item, score, delayMs);
    this.core.serve(undefined);
  }

  remove(item: string): boolean {
    return this.core.beginRemoval().remove(item) !== undefined;
  }

  next(): string | undefined {
    return this.core.pop()?.[0];
  }

  peek(): string | undefined {
    return this.core.look().ready.peek();
  }

  score(item: string): bigint | undefined {
    return this.core.look().score(item);
  }

  popAsync(patience: Patience): NowOrLater<Entry<string, bigint>> {
    return this.core.take(undefined, patience) as NowOrLater<Entry<string, bigint>>;
  }

  lease(options: Patience & { leaseMs: number; maxAttempts?: number }): NowOrLater<StoreLoan> {
    if (this.heapBytesLeft < LEASE_BYTES && this.loans.size > 0) {
      throw new Error("Too many leases: they fill the memory set by --max-old-space-size");
    }
    const { leaseMs, maxAttempts = Infinity } = options;
    return this.core.take({ leaseMs, maxAttempts }, options) as NowOrLater<StoreLoan>;
  }

  ack(token: string): boolean {
    const loan = this.loans.get(token);
    return loan !== undefined && this.core.ack(loan);
  }

  release(token: string, { delayMs }: { delayMs: number }): boolean {
    const loan = this.loans.get(token);
    return loan !== undefined && this.core.release(loan, delayMs);
  }

  extend(token: string, leaseMs: number): boolean {
    const loan = this.loans.get(token);
    if (loan === undefined) return false;
    this.revision++;
    return this.core.extend(loan, leaseMs);
  }

  fail(token: string): boolean {
    const loan = this.loans.get(token);
    return loan !== undefined && this.core.fail(loan);
  }

  counts(): Counts {
    return this.core.look().counts();
  }

  list(state: EntryState, limit: number): ListedEntry<string, bigint>[] {
    return listEntries(this.core.look(), state, limit);
  }

  revive(item: string): boolean {
    return this.core.serve(this.core.begin().revive(item));
  }

  /** Gives exact statistics of the ready entries without looking at them. */
  stats(): RemoteQueueStats {
    return {
      uptime: Math.floor((performance.now() - this.startedAt) / 1000),
      version: VERSION,
      updates: this.updates,
      items: this.core.look().ready.size,
      pools: this.pools.distinct,
    };
  }

  /** For a snapshot of so many lines. Tables that need not grow fill much faster. */
  reserve(count: number): void {
    const room = Math.floor(
      Math.min(count, this.maxEntries, this.heapBytesLeft / heapBytesFor("")),
    );
    this.core.entries.ready.reserve(room);
    this.pools.reserve(room);
  }

  /** Inserts an entry from a snapshot. Gives whether the item, or for a lease the token, was new. */
  restore(item: string, score: bigint, hold?: Hold): boolean {
    if (hold === undefined) return this.insert(item, score, 0) === undefined;
    const { entries } = this.core;
    let key: string | StoreLoan = item;
    if (hold.token === undefined) {
      if (this.insert(item, score, 1) !== undefined) return false;
    } else {
      if (this.loans.has(hold.token)) return false;
      this.checkRoom(undefined);
      key = new Loan(item, score, 1, false);
      entries.addLoan(key, 1);
      this.loans.delete(key.token);
      this.name(key, hold.token);
    }
    // By one reading of the wall clock, so that equal times stay in the file's order.
    entries.timeline.holdUntil(key, hold.until - this.unixAtZero);
    return true;
  }

  /** Small steps that shorten the first step of `batches`. */
  prepareBatches(): Iterable<void> {
    return prepareBatches(this.core.entries);
  }

  /** The entries as they were when the first batch was taken; the store may change meanwhile. */
  batches(batchSize: number): Iterable<EntryBatch> {
    return batchesOf(this.core.entries, batchSize);
  }

  /** Lets go of the timer, which would keep the entries in memory until the last was due. */
  stop(): void {
    this.core.entries.timeline.stopTimer();
  }

  private keeper(): Keeper<string, bigint> {
    return {
      makeQueue: (options) => new SavableQueue(options),
      onReady: (previous, score) => {
        if (previous !== undefined) this.pools.remove(previous);
        if (score !== undefined) this.pools.add(score);
      },
      onCount: (item, change) => {
        this.heapBytesLeft -= change * heapBytesFor(item);
        this.revision++;
      },
      onLoanStart: (loan) => {
        this.heapBytesLeft -= LEASE_BYTES;
        this.name(loan, randomUUID());
      },
      onLoanEnd: (loan) => {
        this.heapBytesLeft += LEASE_BYTES;
        this.loans.delete(loan.token);
      },
    };
  }

  private name(loan: StoreLoan, token: string): void {
    loan.token = token;
    this.loans.set(token, loan);
  }

  /** Gives the previous score. */
  private insert(item: string, score: bigint, delayMs: number): bigint | undefined {
    this.checkRoom(item);
    this.revision++;
    try {
      return this.core.entries.set(item, score, delayMs);
    } catch (cause) {
      throw this.explained(item, cause);
    }
  }

  /** An item that is there already needs none. */
  private checkRoom(item: string | undefined): void {
    const { entries } = this.core;
    const isFull = entries.total >= this.maxEntries;
    if (!isFull && this.heapBytesLeft >= heapBytesFor(item ?? "")) return;
    if (item !== undefined && entries.has(item)) return;
    if (isFull) throw new Error(`Queue is full: the entry limit is ${this.maxEntries}`);
    throw new Error("Queue is full: its items fill the memory set by --max-old-space-size");
  }

  /** A new item cannot overflow, so there a RangeError is a failed allocation. */
  private explained(item: string, cause: unknown): unknown {
    if (this.core.entries.has(item)) return cause;
    return new Error("Queue is full: there is no memory for another entry", { cause });
  }
}
