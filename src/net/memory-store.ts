import { getHeapStatistics } from "node:v8";
import { PriorityQueue } from "../index.ts";
import { VERSION } from "../version.ts";
import type { RemoteQueueStats } from "./remote-queue.ts";
import { ScoreCounter } from "./score-counter.ts";

/** Entries in pop order, as two columns. */
export interface EntryBatch {
  items: ArrayLike<string>;
  scores: ArrayLike<bigint>;
}

/** An upper estimate of the JS heap that an entry takes, with its share of a snapshot's copy. */
function heapBytesFor(item: string): number {
  return 128 + 2 * item.length;
}

/** The server's own queue: a synchronous `RemoteQueue` with limits, and statistics in O(1). */
export class MemoryStore {
  /** Rises with every change, so that an unchanged queue is not saved again. */
  revision = 0;

  private readonly queue = new PriorityQueue<string, bigint>({ scores: "i64" });
  private readonly pools = new ScoreCounter();
  private readonly startedAt = performance.now();
  private readonly maxEntries: number;
  /** Running out of JS heap would end the process, and lose the queue with it. */
  private heapBytesLeft = getHeapStatistics().heap_size_limit / 2;
  private updates = 0;

  constructor(maxEntries: number) {
    this.maxEntries = maxEntries;
  }

  /** Adds to the item's score. Throws a `RangeError` on overflow, and an `Error` when full. */
  update(item: string, amount: bigint): void {
    this.add(item, amount);
    this.updates++;
    this.revision++;
  }

  /** Inserts an entry from a snapshot; `false`, with no change, if the item is already there. */
  restore(item: string, score: bigint): boolean {
    if (this.queue.has(item)) return false;
    this.add(item, score);
    return true;
  }

  /** Removes and gives the first item. */
  next(): string | undefined {
    const entry = this.queue.popEntry();
    if (entry === undefined) return undefined;
    this.pools.remove(entry[1]);
    this.heapBytesLeft += heapBytesFor(entry[0]);
    this.revision++;
    return entry[0];
  }

  /** Gives the first item. */
  peek(): string | undefined {
    return this.queue.peek();
  }

  /** Gives the item's score. */
  score(item: string): bigint | undefined {
    return this.queue.score(item);
  }

  /** Gives exact statistics without looking at the entries. */
  stats(): RemoteQueueStats {
    return {
      uptime: Math.floor((performance.now() - this.startedAt) / 1000),
      version: VERSION,
      updates: this.updates,
      items: this.queue.size,
      pools: this.pools.distinct,
    };
  }

  /** The entries as they were when the first batch was taken; the store may change meanwhile. */
  *batches(batchSize: number): Generator<EntryBatch> {
    const copy = this.queue.clone();
    try {
      while (copy.size > 0) yield copy.popMany(batchSize);
    } finally {
      copy.dispose();
    }
  }

  private add(item: string, amount: bigint): void {
    const { queue } = this;
    if (queue.size >= this.maxEntries && !queue.has(item)) {
      throw new Error(`Queue is full: the entry limit is ${this.maxEntries}`);
    }
    if (this.heapBytesLeft < heapBytesFor(item) && !queue.has(item)) {
      throw new Error("Queue is full: its items fill the memory set by --max-old-space-size");
    }
    try {
      const { previous, score } = queue.update(item, amount);
      if (previous === undefined) this.heapBytesLeft -= heapBytesFor(item);
      else this.pools.remove(previous);
      this.pools.add(score);
    } catch (cause) {
      // A new item cannot overflow, so there a RangeError is a failed allocation.
      if (queue.has(item)) throw cause;
      throw new Error("Queue is full: there is no memory for another entry", { cause });
    }
  }
}
