import type { DelayOptions, LeaseOptions, PopAsyncOptions } from "../waiting/options.ts";
import type { Counts, EntryState, ListedEntry } from "../waiting/states.ts";

/** What a {@link RemoteQueue} reports about itself. */
export interface RemoteQueueStats {
  /** Whole seconds since the queue's server, or the queue, started. */
  uptime: number;
  /** The version of the software that answered. */
  version: string;
  /** Successful updates. */
  updates: number;
  /** Entries in the queue now. */
  items: number;
  /** Distinct scores in the queue now. */
  pools: number;
}

/**
 * An additive priority queue in another process. The highest score comes first, ties are first in,
 * first out, and an update puts the item behind its equals.
 *
 * Calls take effect in the order they were made, so they need not be awaited one by one. No method
 * throws: bad input rejects with a `TypeError` or `RangeError` and changes nothing.
 */
export interface RemoteQueue {
  /**
   * Adds `amount` to the item's score, or inserts the item with it. A total that the queue cannot
   * hold exactly rejects with a `RangeError`.
   */
  update(item: string, amount: bigint | number): Promise<void>;
  /** Removes and gives the first item, forgetting its score; `undefined` if there is none. */
  next(): Promise<string | undefined>;
  /** Gives the first item and leaves it there; `undefined` if there is none. */
  peek(): Promise<string | undefined>;
  /** Gives the item's score; `undefined` if it is not in the queue. */
  score(item: string): Promise<bigint | undefined>;
  /** Gives the queue's statistics. */
  stats(): Promise<RemoteQueueStats>;
  /** Waits for the calls already made; later calls reject. The entries stay. Safe to repeat. */
  close(): Promise<void>;
}

/**
 * An entry that a worker has for a limited time. Each method gives `false` if the lease has ended.
 */
export interface RemoteLease {
  readonly item: string;
  readonly score: bigint;
  /** Names the lease to any client of the queue. It cannot be guessed. */
  readonly token: string;
  /** The work is done: the entry is gone for good. */
  ack(): Promise<boolean>;
  /** Puts the entry back with its score, behind the other entries with that score. */
  release(options?: DelayOptions): Promise<boolean>;
  /** Makes the lease end `leaseMs` from now. */
  extend(leaseMs: number): Promise<boolean>;
}

/** A {@link RemoteQueue} with delays, waiting calls and leases, as `AsyncQueue` has them. */
export interface JobQueue extends RemoteQueue {
  /** Inserts the item, or replaces its score and its delay. */
  push(item: string, score: bigint | number, options?: DelayOptions): Promise<void>;
  /** Takes out a ready or delayed item, and gives whether it was there. */
  remove(item: string): Promise<boolean>;
  /**
   * Waits for an entry and removes it; `undefined` on a time-out or on `close()`. It does not hold
   * up other calls. If an abort comes too late to stop it, it still gives its entry.
   */
  popAsync(options?: PopAsyncOptions): Promise<[item: string, score: bigint] | undefined>;
  /** Waits as `popAsync` does, but the entry comes back unless its lease is acknowledged in time. */
  lease(options: LeaseOptions): Promise<RemoteLease | undefined>;
  /** As on a lease, for one that is known by its token. */
  ack(token: string): Promise<boolean>;
  /** As on a lease, for one that is known by its token. */
  release(token: string, options?: DelayOptions): Promise<boolean>;
  /** As on a lease, for one that is known by its token. */
  extend(token: string, leaseMs: number): Promise<boolean>;
}

/** A {@link RemoteLease} that counts attempts, and can give its job up. */
export interface RemoteJobLease extends RemoteLease {
  /** How often this entry has been leased, this time included. */
  readonly attempts: number;
  /** Makes the entry dead at once. */
  fail(): Promise<boolean>;
}

/** A {@link JobQueue} with attempts and dead entries. */
export interface RemoteJobQueue extends JobQueue {
  lease(options: LeaseOptions): Promise<RemoteJobLease | undefined>;
  /** As on a lease, for one that is known by its token. */
  fail(token: string): Promise<boolean>;
  /** How many entries are in each state. */
  counts(): Promise<Counts>;
  /** Shows the first entries in a state: the ready ones in pop order, the others by their time. */
  list(state: EntryState, limit?: number): Promise<ListedEntry<string, bigint>[]>;
  /** Makes a dead entry ready, with its score and no attempts. Gives whether it was dead. */
  revive(item: string): Promise<boolean>;
}

/** What `connect` and `RedisQueue` give: a {@link RemoteJobQueue} with `pushIfAbsent`. */
export interface JobQueueClient extends RemoteJobQueue {
  /** Pushes, unless the item is ready, delayed or dead. Gives whether it did. */
  pushIfAbsent(item: string, score: bigint | number, options?: DelayOptions): Promise<boolean>;
}
