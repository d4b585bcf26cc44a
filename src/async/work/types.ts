import type { DelayOptions, LeaseOptions } from "../../waiting/options.ts";

/** What a handler gets. */
export interface Job<Item = unknown, Score = number> {
  readonly item: Item;
  readonly score: Score;
  /** How often this entry has been leased, this time included. */
  readonly attempts: number;
  /** Aborts if the lease is lost. It is made when first read, so `{ ...job }` leaves it out. */
  readonly signal: AbortSignal;
}

export interface WorkOptions<Item = unknown, Score = number> {
  /** How many handlers run at once. The default is 1. */
  concurrency?: number | undefined;
  /** The length of each lease, which is extended while its handler runs. The default is 30,000. */
  leaseMs?: number | undefined;
  /** A job is dead if it fails after being leased this often. The default is no limit. */
  maxAttempts?: number | undefined;
  /** The delay before a failed job is tried again. The default doubles from 1 s to 1 min, with jitter. */
  backoffMs?: ((attempts: number) => number) | undefined;
  /** Is told of each failed handler, failed call to the queue and lost lease. The default logs. */
  onError?: ((error: unknown, job?: Job<Item, Score>) => unknown) | undefined;
  /** On abort, no new job starts, and `work` resolves once the running ones are settled. */
  signal?: AbortSignal | undefined;
}

/** What `work` uses of a lease. */
export interface WorkLease<Item, Score> {
  readonly item: Item;
  readonly score: Score;
  readonly attempts: number;
  ack(): boolean | Promise<boolean>;
  release(options?: DelayOptions): boolean | Promise<boolean>;
  extend(leaseMs: number): boolean | Promise<boolean>;
}

/** What `work` uses of a queue. An `AsyncQueue`, a `connect()` client and a `RedisQueue` fit. */
export interface WorkQueue<Item, Score> {
  lease(options: LeaseOptions): Promise<WorkLease<Item, Score> | undefined>;
  pushIfAbsent?(item: never, score: never): boolean | Promise<boolean>;
}
