import { VERSION } from "../../api/version.ts";
import { AsyncCore } from "../../async/async-core.ts";
import { listEntries } from "../../async/list.ts";
import type { Entry } from "../../index.ts";
import type { RemoteQueueStats } from "../../remote/remote-queue.ts";
import type { WaitOptions } from "../../waiting/options.ts";
import { type Counts, deadNote, type EntryState, type ListedEntry } from "../../waiting/states.ts";
import { batchesOf, type EntryBatch, prepareBatches } from "./store-batches.ts";
import { fullError, StoreLoader } from "./store-loader.ts";
import { StoreObserver } from "./store-observer.ts";
import type { StoreLease } from "./store-types.ts";

type NowOrLater<Result> = Result | undefined | Promise<Result | undefined>;

/**
 * The server's own queue: the core of an `AsyncQueue`, with limits, tokens for its leases, and
 * statistics in O(1). It is a `JobQueueClient` that gives a promise only when it has to wait. A
 * write for which the journal has no room throws, and changes nothing.
 */
export class MemoryStore {
  readonly observer = new StoreObserver();

  private readonly core = new AsyncCore<string, bigint>({ scores: "i64" }, this.observer);
  private readonly startedAt = performance.now();
  private readonly maxEntries: number;
  private updates = 0;

  constructor(maxEntries: number) {
    this.maxEntries = maxEntries;
  }

  /** How many entries there are, in any state. */
  get size(): number {
    return this.core.entries.total;
  }

  /** Adds to the item's score. Throws a `RangeError` on overflow, and an `Error` when full. */
  update(item: string, amount: bigint): void {
    const entries = this.core.begin(item);
    this.makeRoom(item);
    try {
      entries.update(item, amount);
    } catch (cause) {
      throw this.explained(item, cause);
    }
    this.updates++;
    this.core.serve(undefined);
  }

  push(item: string, score: bigint, { delayMs }: { delayMs: number }): void {
    this.core.begin(item);
    this.set(item, score, delayMs);
  }

  pushIfAbsent(item: string, score: bigint, { delayMs }: { delayMs: number }): boolean {
    if (this.core.begin(item).hasEntryFor(item)) return false;
    this.set(item, score, delayMs);
    return true;
  }

  remove(item: string): boolean {
    const entries = this.core.beginRemoval(item);
    this.observer.beforeChange(item);
    return entries.remove(item) !== undefined;
  }

  next(): string | undefined {
    return this.core.pop()?.[0];
  }

  peek(): string | undefined {
    return this.core.beginRead().ready.peek();
  }

  score(item: string): bigint | undefined {
    return this.core.beginRead(item).score(item);
  }

  popAsync(waitOptions: WaitOptions): NowOrLater<Entry<string, bigint>> {
    return this.core.take(undefined, waitOptions) as NowOrLater<Entry<string, bigint>>;
  }

  lease(options: WaitOptions & { leaseMs: number; maxAttempts?: number }): NowOrLater<StoreLease> {
    if (!this.observer.heap.hasRoomForLease() && this.observer.leases.size > 0) {
      throw new Error("Too many leases: they fill the memory set by --max-old-space-size");
    }
    const { leaseMs, maxAttempts = Infinity } = options;
    return this.core.take({ leaseMs, maxAttempts }, options) as NowOrLater<StoreLease>;
  }

  ack(token: string): boolean {
    const lease = this.observer.leases.get(token);
    return lease !== undefined && this.core.ack(lease);
  }

  release(token: string, { delayMs }: { delayMs: number }): boolean {
    const lease = this.observer.leases.get(token);
    return lease !== undefined && this.core.release(lease, delayMs);
  }

  extend(token: string, leaseMs: number): boolean {
    const lease = this.observer.leases.get(token);
    return lease !== undefined && this.core.extend(lease, leaseMs);
  }

  fail(token: string): boolean {
    const lease = this.observer.leases.get(token);
    return lease !== undefined && this.core.fail(lease);
  }

  counts(): Counts {
    return this.core.beginRead().counts();
  }

  /**
   * Overdue entries are left to the timer. Handling them all here would delay other clients' acks.
   */
  list(state: EntryState, limit: number): ListedEntry<string, bigint>[] {
    return listEntries(this.core.beginRead(), state, limit);
  }

  revive(item: string): boolean {
    const entries = this.core.begin(item);
    this.observer.beforeChange(item);
    return this.core.serve(entries.revive(item));
  }

  /** Gives exact statistics of the ready entries without looking at them. */
  stats(): RemoteQueueStats {
    return {
      uptime: Math.floor((performance.now() - this.startedAt) / 1000),
      version: VERSION,
      updates: this.updates,
      items: this.core.beginRead().ready.size,
      pools: this.observer.pools.distinct,
    };
  }

  startLoading(): StoreLoader {
    return new StoreLoader(this.core.entries, this.observer, this.maxEntries);
  }

  /** Gives whether the times in the files are wrong now, because the system's clock was set. */
  followClock(): boolean {
    const isStale = this.observer.clock.follow() && this.core.entries.timeline.times.size > 0;
    if (isStale) this.observer.revision++;
    return isStale;
  }

  /** Small steps that shorten the first step of `batches`. */
  prepareBatches(): Iterable<void> {
    return prepareBatches(this.core.entries);
  }

  /** The entries as they were when the first batch was taken; the store may change meanwhile. */
  *batches(batchSize: number): Generator<EntryBatch> {
    this.observer.heap.startSnapshot();
    try {
      yield* batchesOf(this.core.entries, this.observer.clock, batchSize);
    } finally {
      this.observer.heap.endSnapshot();
    }
  }

  /** Stops the timer, which would keep the entries in memory until the last was due. */
  stop(): void {
    this.core.entries.timeline.suspendTimer();
  }

  private set(item: string, score: bigint, delayMs: number): void {
    this.makeRoom(item);
    try {
      this.core.entries.set(item, score, delayMs);
    } catch (cause) {
      throw this.explained(item, cause);
    }
    this.core.serve(undefined);
  }

  /** An item that is there already needs room only in the journal. */
  private makeRoom(item: string): void {
    const { entries } = this.core;
    const isFull = entries.total >= this.maxEntries;
    if ((isFull || !this.observer.heap.hasRoomFor(item)) && !entries.hasEntryFor(item)) {
      const { message } = fullError(isFull ? this.maxEntries : undefined);
      throw new Error(message + deadNote(entries.dead.size));
    }
    this.observer.beforeChange(item);
  }

  /** A new item cannot overflow, so there a RangeError is a failed allocation. */
  private explained(item: string, cause: unknown): unknown {
    if (this.core.entries.has(item)) return cause;
    return new Error("Queue is full: there is no memory for another entry", { cause });
  }
}
