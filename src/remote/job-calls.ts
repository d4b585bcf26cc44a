import { hideState, stateOf } from "../api/hidden-state.ts";
import { refusingLater } from "../waiting/next-turn.ts";
import {
  checkDelay,
  checkLeaseMs,
  checkLeaseOptions,
  checkWaitOptions,
  type DelayOptions,
  type LeaseOptions,
  type LeaseTerms,
  type PopAsyncOptions,
  type WaitOptions,
} from "../waiting/options.ts";
import { throwIfAborted } from "../waiting/signals.ts";
import {
  type Counts,
  checkLimit,
  checkState,
  type EntryState,
  type ListedEntry,
} from "../waiting/states.ts";
import { checkAmount, checkItem, checkSecret, wholeMs } from "./checks.ts";
import type { RemoteJobLease } from "./remote-queue.ts";
import { WaitingLine } from "./waiting-line.ts";

/**
 * An entry that was popped or leased. For a pop, the token is empty and the attempts mean nothing.
 */
export type Taken = [item: string, score: bigint, token: string, attempts: number];

/**
 * The operations that the TCP client and Redis each implement. Arguments are already checked, and
 * times are whole milliseconds.
 */
export interface JobSource {
  set(item: string, score: bigint, delayMs: number): Promise<void>;
  setIfAbsent(item: string, score: bigint, delayMs: number): Promise<boolean>;
  remove(item: string): Promise<boolean>;
  /** Leases an entry without waiting, or pops it if there are no terms. */
  takeNow(terms: LeaseTerms | undefined): Promise<Taken | undefined>;
  /**
   * As `takeNow`, but waits as an `Attempt` does. Only one runs at a time, and it must not delay
   * other calls.
   */
  takeWithin(
    terms: LeaseTerms | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<Taken | undefined>;
  ack(token: string): Promise<boolean>;
  release(token: string, delayMs: number): Promise<boolean>;
  extend(token: string, leaseMs: number): Promise<boolean>;
  fail(token: string): Promise<boolean>;
  counts(): Promise<Counts>;
  /** The limit may be 0, or `Infinity`. */
  list(state: EntryState, limit: number): Promise<ListedEntry<string, bigint>[]>;
  revive(item: string): Promise<boolean>;
  /**
   * Refuses later calls at once, except those that settle a lease. It closes its connections only
   * after `waitsEnded` resolves.
   */
  close(waitsEnded: Promise<void>): Promise<void>;
}

export interface JobState<Source = JobSource> {
  readonly source: Source;
  readonly line: WaitingLine;
}

/** What `JobQueueClient` adds to `RemoteQueue`, for the server's client and for Redis alike. */
export class JobCalls {
  protected constructor(source: JobSource) {
    hideState(this, { source, line: new WaitingLine() });
  }

  /** Inserts the item, or replaces its score and its delay. O(log n). */
  push(item: string, score: bigint | number, options?: DelayOptions): Promise<void> {
    return ask(this, ({ source }) =>
      source.set(checkItem(item), checkAmount(score, "score"), delayOf(options)),
    );
  }

  /** Pushes, unless the item is ready, delayed or dead. Gives whether it did. O(log n). */
  pushIfAbsent(item: string, score: bigint | number, options?: DelayOptions): Promise<boolean> {
    return ask(this, ({ source }) =>
      source.setIfAbsent(checkItem(item), checkAmount(score, "score"), delayOf(options)),
    );
  }

  /** Takes out a ready, delayed or dead item, and gives whether it was there. O(log n). */
  remove(item: string): Promise<boolean> {
    return ask(this, ({ source }) => source.remove(checkItem(item)));
  }

  /** Waits for an entry and removes it; `undefined` on a time-out or on `close()`. */
  async popAsync(options?: PopAsyncOptions): Promise<[item: string, score: bigint] | undefined> {
    const taken = await ask(this, (state) => take(state, undefined, checkWaitOptions(options)));
    return taken && [taken[0], taken[1]];
  }

  /** Waits as `popAsync` does, but the entry comes back unless its lease is acknowledged in time. */
  async lease(options: LeaseOptions): Promise<RemoteJobLease | undefined> {
    const taken = await ask(this, (state) => {
      const { leaseMs, maxAttempts, timeoutMs, signal } = checkLeaseOptions(options);
      return take(
        state,
        { leaseMs: wholeMs("leaseMs", leaseMs), maxAttempts },
        { timeoutMs, signal },
      );
    });
    if (taken === undefined) return undefined;
    const [item, score, token, attempts] = taken;
    return {
      item,
      score,
      token,
      attempts,
      ack: () => this.ack(token),
      release: (delay) => this.release(token, delay),
      extend: (ms) => this.extend(token, ms),
      fail: () => this.fail(token),
    };
  }

  /** As on a lease, for one that is known by its token. */
  ack(token: string): Promise<boolean> {
    return ask(this, ({ source }) => source.ack(checkSecret("token", token)));
  }

  /** As on a lease, for one that is known by its token. */
  release(token: string, options?: DelayOptions): Promise<boolean> {
    return ask(this, ({ source }) => source.release(checkSecret("token", token), delayOf(options)));
  }

  /** As on a lease, for one that is known by its token. */
  extend(token: string, leaseMs: number): Promise<boolean> {
    return ask(this, ({ source }) => {
      const ms = wholeMs("leaseMs", checkLeaseMs(leaseMs));
      return source.extend(checkSecret("token", token), ms);
    });
  }

  /** As on a lease, for one that is known by its token. */
  fail(token: string): Promise<boolean> {
    return ask(this, ({ source }) => source.fail(checkSecret("token", token)));
  }

  /** How many entries are in each state. O(1). */
  counts(): Promise<Counts> {
    return ask(this, ({ source }) => source.counts());
  }

  /** Shows the first entries in a state: the ready ones in pop order, the others by their time. */
  list(state: EntryState, limit?: number): Promise<ListedEntry<string, bigint>[]> {
    return ask(this, ({ source }) => source.list(checkState(state), checkLimit(limit)));
  }

  /** Makes a dead entry ready, with its score and no attempts. Gives whether it was dead. */
  revive(item: string): Promise<boolean> {
    return ask(this, ({ source }) => source.revive(checkItem(item)));
  }

  /**
   * Waits for the calls already made, and ends those that wait. Later calls reject, but a lease can
   * still be acknowledged, released, extended or failed.
   */
  close(): Promise<void> {
    return stateOf<JobState>(this).source.close(stateOf<JobState>(this).line.close());
  }
}

/** Checks arguments and starts a call. */
function ask<Result>(queue: JobCalls, call: (state: JobState) => Promise<Result>): Promise<Result> {
  return refusingLater(() => call(stateOf(queue)));
}

/** First tries without waiting, which keeps the order of calls and needs no second connection. */
async function take(
  { source, line }: JobState,
  terms: LeaseTerms | undefined,
  { timeoutMs, signal }: WaitOptions,
): Promise<Taken | undefined> {
  const start = performance.now();
  const taken = await source.takeNow(terms);
  if (taken !== undefined) return taken;
  throwIfAborted(signal);
  const left = timeoutMs - (performance.now() - start);
  if (left <= 0) return undefined;
  const awaited = await line.wait({ timeoutMs: left, signal }, (waitMs, stop) =>
    source.takeWithin(terms, waitMs, stop),
  );
  if (awaited !== undefined || line.isClosed) return awaited;
  throwIfAborted(signal);
  // Try once more, since a wake-up may have been lost, or older calls may have used all the waiting
  // time.
  return source.takeNow(terms);
}

function delayOf(options: DelayOptions | undefined): number {
  return wholeMs("delayMs", checkDelay(options));
}

/** Reads `item score [token [attempts]]`. Older servers send no attempts, so the default is 1. */
export function parseTaken(text: string | undefined): Taken | undefined {
  if (text === undefined) return undefined;
  const [item, score, token = "", attempts = "1"] = text.split(" ");
  return [item, BigInt(score), token, Number(attempts)];
}
