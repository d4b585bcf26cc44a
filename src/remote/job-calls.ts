import {
  checkDelay,
  checkLeaseMs,
  checkLeaseOptions,
  checkPatience,
  type DelayOptions,
  type LeaseOptions,
  type Patience,
  type PopAsyncOptions,
} from "../waiting/options.ts";
import { hideState, stateOf } from "../wrappable.ts";
import { checkAmount, checkItem, checkSecret, wholeMs } from "./checks.ts";
import type { RemoteLease } from "./remote-queue.ts";
import { WaitingLine } from "./waiting-line.ts";

/** With no lease, the token is empty. */
export type Taken = [item: string, score: bigint, token: string];

/** How a kind of remote queue does the work. Arguments are checked, and times are whole. */
export interface JobSource {
  set(item: string, score: bigint, delayMs: number): Promise<void>;
  remove(item: string): Promise<boolean>;
  /** A `leaseMs` of 0 takes the entry for good. */
  takeNow(leaseMs: number): Promise<Taken | undefined>;
  /** An `Attempt`. There is one at a time, and it must not hold up other calls. */
  takeWithin(leaseMs: number, waitMs: number, stop: AbortSignal): Promise<Taken | undefined>;
  ack(token: string): Promise<boolean>;
  release(token: string, delayMs: number): Promise<boolean>;
  extend(token: string, leaseMs: number): Promise<boolean>;
  /** Refuses later calls at once. It ends its connections only after `waitsEnded`. */
  close(waitsEnded: Promise<void>): Promise<void>;
}

export interface JobState<Source = JobSource> {
  readonly source: Source;
  readonly line: WaitingLine;
}

/** What `JobQueue` adds to `RemoteQueue`, for the server's client and for Redis alike. */
export class JobCalls {
  protected constructor(source: JobSource) {
    hideState(this, { source, line: new WaitingLine() });
  }

  /** Inserts the item, or replaces its score and its delay. O(log n). */
  async push(item: string, score: bigint | number, options?: DelayOptions): Promise<void> {
    return stateOf<JobState>(this).source.set(
      checkItem(item),
      checkAmount(score, "score"),
      delayOf(options),
    );
  }

  /** Takes out a ready or delayed item, and gives whether it was there. O(log n). */
  async remove(item: string): Promise<boolean> {
    return stateOf<JobState>(this).source.remove(checkItem(item));
  }

  /** Waits for an entry and removes it; `undefined` on a time-out or on `close()`. */
  async popAsync(options?: PopAsyncOptions): Promise<[item: string, score: bigint] | undefined> {
    const taken = await take(stateOf(this), 0, checkPatience(options));
    return taken && [taken[0], taken[1]];
  }

  /** Waits as `popAsync` does, but the entry comes back unless its lease is acknowledged in time. */
  async lease(options: LeaseOptions): Promise<RemoteLease | undefined> {
    const [leaseMs, patience] = checkLeaseOptions(options);
    const taken = await take(stateOf(this), wholeMs("leaseMs", leaseMs), patience);
    if (taken === undefined) return undefined;
    const [item, score, token] = taken;
    return {
      item,
      score,
      token,
      ack: () => this.ack(token),
      release: (delay) => this.release(token, delay),
      extend: (ms) => this.extend(token, ms),
    };
  }

  /** As on a lease, for one that is known by its token. */
  async ack(token: string): Promise<boolean> {
    return stateOf<JobState>(this).source.ack(checkSecret("token", token));
  }

  /** As on a lease, for one that is known by its token. */
  async release(token: string, options?: DelayOptions): Promise<boolean> {
    return stateOf<JobState>(this).source.release(checkSecret("token", token), delayOf(options));
  }

  /** As on a lease, for one that is known by its token. */
  async extend(token: string, leaseMs: number): Promise<boolean> {
    const ms = wholeMs("leaseMs", checkLeaseMs(leaseMs));
    return stateOf<JobState>(this).source.extend(checkSecret("token", token), ms);
  }

  /** Waits for the calls already made, and ends those that wait. Later calls reject. */
  close(): Promise<void> {
    return stateOf<JobState>(this).source.close(stateOf<JobState>(this).line.close());
  }
}

/** The first try is in order with the other calls, and needs no second connection. */
async function take(
  { source, line }: JobState,
  leaseMs: number,
  { timeoutMs, signal }: Patience,
): Promise<Taken | undefined> {
  const start = performance.now();
  const taken = await source.takeNow(leaseMs);
  if (taken !== undefined) return taken;
  signal?.throwIfAborted();
  const left = timeoutMs - (performance.now() - start);
  if (left <= 0) return undefined;
  return line.wait({ timeoutMs: left, signal }, (waitMs, stop) =>
    source.takeWithin(leaseMs, waitMs, stop),
  );
}

function delayOf(options: DelayOptions | undefined): number {
  return wholeMs("delayMs", checkDelay(options));
}

/** Reads `item score` or `item score token`. */
export function parseTaken(text: string | undefined): Taken | undefined {
  if (text === undefined) return undefined;
  const [item, score, token = ""] = text.split(" ");
  return [item, BigInt(score), token];
}
