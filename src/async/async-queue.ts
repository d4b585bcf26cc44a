import { allowUsing } from "../api/dispose.ts";
import type { Batch, Entry, QueueOptions, Update } from "../index.ts";
import {
  findImplementation,
  type Inspect,
  implementationOf,
  loggedEntries,
  loggedName,
  PublicClass,
} from "../internal/index.ts";
import {
  checkDelay,
  checkLeaseOptions,
  checkWaitOptions,
  type DelayOptions,
  type LeaseOptions,
  type PopAsyncOptions,
} from "../waiting/options.ts";
import { pacer } from "../waiting/pacer.ts";
import {
  type Counts,
  checkLimit,
  checkState,
  type EntryState,
  type ListedEntry,
} from "../waiting/states.ts";
import { AsyncCore } from "./async-core.ts";
import { type AsyncJsonSnapshot, openJobs, saveJobs } from "./json.ts";
import { type Lease, LocalLease } from "./lease.ts";
import type { LeaseRecord } from "./lease-record.ts";
import { listEntries } from "./list.ts";
import { countsLogged, previewOf } from "./views.ts";

export interface PushAsyncOptions extends DelayOptions, PopAsyncOptions {}

const PUSH_ASYNC_OPTIONS = ["delayMs", "timeoutMs", "signal"];
const IDLE_OPTIONS = ["signal"];

export class AsyncQueue<Item, Score> extends PublicClass {
  readonly #core: AsyncCore<Item, Score>;

  static {
    allowUsing(this.prototype);
  }

  constructor(options?: QueueOptions<Item, Score>) {
    const core = new AsyncCore(options);
    super(core);
    this.#core = core;
  }

  static fromJSON(json: unknown, options?: object): unknown {
    const [restored, fill] = openJobs(json, options);
    const queue = new this<unknown, unknown>(restored);
    try {
      fill(coreOf(queue));
    } catch (error) {
      coreOf(queue).dispose();
      throw error;
    }
    return queue;
  }

  static get "wasm-pqueue"(): string {
    return "AsyncQueue";
  }

  /** How many entries are ready. */
  get size(): number {
    return coreOf(this).beginRead().ready.size;
  }

  /** How many entries are not yet due. */
  get delayed(): number {
    return coreOf(this).beginRead().delayed.size;
  }

  /** How many entries are out on a lease. */
  get leased(): number {
    return coreOf(this).beginRead().leased;
  }

  /** Whether `close()` has been called. */
  get closed(): boolean {
    const core = coreOf(this);
    core.checkUsable();
    return core.isClosed;
  }

  /** Whether no entry is ready. */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /**
   * Inserts the item, or replaces its score and its delay. Gives the previous score, or `undefined`
   * if the item is new. O(log n).
   *
   * @example jobs.push("retry", 50, { delayMs: 2000 });
   */
  push(item: Item, score?: Score, options?: DelayOptions): Score | undefined {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    return core.push(item, score, checkDelay(options));
  }

  /** Pushes, unless the item is ready, delayed or dead. Gives whether it did. O(log n). */
  pushIfAbsent(item: Item, score?: Score, options?: DelayOptions): boolean {
    return coreOf(this).pushIfAbsent(item, score, checkDelay(options));
  }

  /**
   * As `push`, but waits for room. Resolves with `false` on a time-out. A delay starts when the
   * entry goes in.
   */
  async pushAsync(item: Item, score?: Score, options?: PushAsyncOptions): Promise<boolean> {
    const core = coreOf(this);
    try {
      const waitOptions = checkWaitOptions(options, PUSH_ASYNC_OPTIONS);
      return core.pushAsync(item, score, checkDelay(options, PUSH_ASYNC_OPTIONS), waitOptions);
    } catch (error) {
      return pacer.reject(error);
    }
  }

  /** **Adds** `delta` to the item's score, or inserts the item with it. A delay stays. O(log n). */
  update(item: Item, delta: Score): Update<Score> {
    const core = coreOf(this);
    return core.serve(core.beginWrite(item).update(item, delta));
  }

  /** Sets the score of a ready or delayed item. Gives the previous one, or `undefined`. O(log n). */
  change(item: Item, score: Score | ((old: Score) => Score)): Score | undefined {
    const core = coreOf(this);
    return core.beginWrite(item).change(item, core.guard(score));
  }

  /** Takes out a ready, delayed or dead item. Gives its score, or `undefined`. O(log n). */
  remove(item: Item): Score | undefined {
    return coreOf(this).remove(item);
  }

  /** Whether the item is ready or delayed. O(1). */
  has(item: Item): boolean {
    return coreOf(this).beginRead(item).has(item);
  }

  /** The score of a ready or delayed item, or `undefined`. O(1). */
  score(item: Item): Score | undefined {
    return coreOf(this).beginRead(item).score(item);
  }

  /** The first ready item, or `undefined`. O(1). */
  peek(): Item | undefined {
    return coreOf(this).beginRead().ready.peek();
  }

  /** The first ready `[item, score]`, or `undefined`. O(1). */
  peekEntry(): Entry<Item, Score> | undefined {
    return coreOf(this).beginRead().ready.peekEntry();
  }

  /** Removes the first ready entry and gives its item, or `undefined`. O(log n). */
  pop(): Item | undefined {
    return coreOf(this).pop()?.[0];
  }

  /** Removes the first ready entry and gives `[item, score]`, or `undefined`. O(log n). */
  popEntry(): Entry<Item, Score> | undefined {
    return coreOf(this).pop();
  }

  /** Pops up to `count` ready entries, in order. O(count log n). */
  popMany(count: number): Batch<Item, Score> {
    return coreOf(this).popMany(count);
  }

  /**
   * Waits for an entry and removes it. Resolves with `undefined` on a time-out, or once the queue is
   * closed and has no entry in any state. A pending call keeps Node running.
   *
   * @example const entry = await jobs.popAsync({ timeoutMs: 1000, signal });
   */
  popAsync(options?: PopAsyncOptions): Promise<Entry<Item, Score> | undefined> {
    // An async method would wrap the promise in another, at twice the cost.
    try {
      const core = #core in (this as object) ? this.#core : coreOf(this);
      return core.takeAsync(undefined, checkWaitOptions(options)) as Promise<Entry<Item, Score>>;
    } catch (error) {
      return pacer.reject(error);
    }
  }

  /**
   * Waits as `popAsync` does, but the entry comes back unless its lease is acknowledged in time.
   *
   * @example
   * const lease = await jobs.lease({ leaseMs: 30_000 });
   * if (lease) await run(lease.item).then(() => lease.ack(), () => lease.release());
   */
  lease(options: LeaseOptions): Promise<Lease<Item, Score> | undefined> {
    // As in `popAsync`, a lease that need not wait costs one promise.
    try {
      const core = #core in (this as object) ? this.#core : coreOf(this);
      const terms = checkLeaseOptions(options);
      const taken = core.take(terms, terms);
      if (taken instanceof Promise) return taken.then((record) => leaseOf(core, record));
      const promise = pacer.resolve(leaseOf(core, taken));
      core.startOnDelivery(taken, terms);
      return promise;
    } catch (error) {
      return pacer.reject(error);
    }
  }

  /** Resolves once no entry is ready, delayed or leased. A pending call keeps Node running. */
  async onIdle(options?: { signal?: AbortSignal | undefined }): Promise<void> {
    const core = coreOf(this);
    try {
      return core.onIdle(checkWaitOptions(options, IDLE_OPTIONS));
    } catch (error) {
      return pacer.reject(error);
    }
  }

  /**
   * Calls `popAsync` until the queue is closed and empty. Entries stay queued if the loop is left.
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<Entry<Item, Score>> {
    const core = coreOf(this);
    const name = Symbol();
    let isLeft = false;
    const take = (): Promise<unknown> => {
      try {
        return isLeft
          ? pacer.resolve(undefined)
          : core.takeAsync(name, checkWaitOptions(undefined));
      } catch (error) {
        return pacer.reject(error);
      }
    };
    // A generator's `return` would queue up behind a waiting `next`, which would take an entry.
    const iterator: AsyncIterableIterator<Entry<Item, Score>> = {
      async next() {
        const value = await take();
        return { value, done: value === undefined } as IteratorResult<Entry<Item, Score>>;
      },
      async return() {
        isLeft = true;
        core.giveUp(name);
        return { value: undefined, done: true };
      },
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  /** How many entries are in each state. O(1). */
  counts(): Counts {
    return coreOf(this).beginRead().counts();
  }

  /** Shows the first entries in a state: the ready ones in pop order, the others by their time. */
  list(state: EntryState, limit?: number): ListedEntry<Item, Score>[] {
    return listEntries(coreOf(this).beginRead(), checkState(state), checkLimit(limit));
  }

  /** Makes a dead entry ready, with its score and no attempts. Gives whether it was dead. O(log n). */
  revive(item: Item): boolean {
    const core = coreOf(this);
    return core.serve(core.beginWrite(item).revive(item));
  }

  /** Removes the ready, the delayed and the dead entries. Leases go on. O(n). */
  clear(): void {
    coreOf(this).clear();
  }

  /**
   * Rejects later writes, and waiting `pushAsync` calls, with `QueueClosedError`. The entries stay.
   */
  close(): void {
    coreOf(this).close();
  }

  /** Every entry with its state, for `JSON.stringify`. `fromJSON` restores it. O(n log n). */
  toJSON(): AsyncJsonSnapshot {
    return saveJobs(coreOf(this));
  }

  /** Rejects the calls that wait, ends the leases and the timer, and drops the entries. Later use throws. */
  dispose(): void {
    coreOf(this).dispose();
  }

  /** The same as `dispose()`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Node passes its `inspect` third, and chai passes its own among the options. */
  protected [Symbol.for("nodejs.util.inspect.custom")](
    depth: number | null,
    options?: { inspect?: Inspect },
    inspect: Inspect | undefined = options?.inspect,
  ): string {
    const core = findImplementation(this) as AsyncCore<Item, Score> | undefined;
    if (core === undefined) return this[Symbol.toStringTag];
    if (core.isDisposed) return `${loggedName(this)} (disposed)`;
    try {
      core.beginRead();
    } catch {
      // Log the queue even if its comparator throws, since that is when somebody needs to see it.
    }
    const entries = loggedEntries(() => previewOf(core.entries), depth, options, inspect);
    return `${loggedName(this)}(${countsLogged(core.entries)})${entries}`;
  }
}

function leaseOf<Item, Score>(
  core: AsyncCore<Item, Score>,
  record: unknown,
): Lease<Item, Score> | undefined {
  return record === undefined
    ? undefined
    : new LocalLease(core, record as LeaseRecord<Item, Score>);
}

function coreOf<Item, Score>(instance: AsyncQueue<Item, Score>): AsyncCore<Item, Score> {
  return implementationOf(instance);
}
