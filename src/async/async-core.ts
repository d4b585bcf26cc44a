import { disposedError } from "../api/errors.ts";
import { type Batch, type Entry, PriorityQueue, type QueueOptions } from "../index.ts";
import { QueueClosedError } from "../internal/index.ts";
import type { LeaseTerms, WaitOptions } from "../waiting/options.ts";
import { pacer } from "../waiting/pacer.ts";
import { Waiters } from "../waiting/waiters.ts";
import { Entries, WaitTimeout } from "./entries.ts";
import type { LeaseRecord } from "./lease-record.ts";
import type { QueueObserver } from "./observer.ts";
import { contentsOf } from "./views.ts";

/** What a waiting call takes: a lease, or else an entry for good. A symbol names the call. */
export type TakeRequest = LeaseTerms | symbol | undefined;

interface PendingPush<Item, Score> {
  readonly entry: Entry<Item, Score>;
  readonly delayMs: number;
}

/**
 * Behind `AsyncQueue` and the server: the entries, and the calls that wait for one, for room or for
 * none to be left. Every change goes between `begin` and `serve`. A call that is about one item passes
 * it to `begin` or `beginRead`, so that no backlog hides a lease of it that has run out.
 */
export class AsyncCore<Item, Score> {
  readonly entries: Entries<Item, Score>;
  readonly options: QueueOptions<Item, Score>;
  isClosed = false;
  isDisposed = false;
  readonly #consumers: Waiters<TakeRequest, Entry<Item, Score> | LeaseRecord<Item, Score>>;
  readonly #producers: Waiters<PendingPush<Item, Score>, true>;
  readonly #idleWaiters: Waiters<undefined, undefined>;
  readonly #observer: QueueObserver<Item, Score> | undefined;
  #callbacksRunning = 0;

  constructor(options: QueueOptions<Item, Score> = {}, observer?: QueueObserver<Item, Score>) {
    // Refuses bad options in the usual words, before they are taken apart.
    if (typeof options !== "object" || options === null || Symbol.iterator in options) {
      new PriorityQueue(options);
    }
    const { scoreOf, compare } = options;
    this.options = { ...options, scoreOf: this.guard(scoreOf), compare: this.guard(compare) };
    this.entries = new Entries(this.options, () => this.#onTimer(), observer);
    this.#observer = observer;
    const startTimer = this.#startTimer.bind(this);
    const onNoneLeft = (): void => {
      if (!this.#isAwaited()) this.entries.timeline.stopAwaiting();
    };
    // A server's calls come from sockets, and a client could leave while its entry was held back.
    const paced = observer === undefined ? pacer : undefined;
    this.#consumers = new Waiters(startTimer, onNoneLeft, paced);
    this.#producers = new Waiters(startTimer, onNoneLeft, paced);
    this.#idleWaiters = new Waiters(startTimer, onNoneLeft, paced);
  }

  /** For comparisons. */
  contents(): unknown {
    return this.isDisposed ? "disposed" : contentsOf(this.beginReadAll());
  }

  /** The ready entry at this index. */
  at(index: number): unknown {
    return Reflect.get(this.beginRead().ready, index);
  }

  /** If `value` is a function, gives one that may read the queue but not change it. */
  guard<Value>(value: Value): Value {
    if (typeof value !== "function") return value;
    return ((a: unknown, b: unknown): unknown => {
      this.#callbacksRunning++;
      try {
        return value(a, b);
      } finally {
        this.#callbacksRunning--;
      }
    }) as Value;
  }

  checkUsable(): void {
    if (this.isDisposed) throw disposedError();
  }

  /** Before a call that depends on what is due, since the timer may be late. */
  beginRead(item?: Item): Entries<Item, Score> {
    this.checkUsable();
    const { entries } = this;
    if (this.#callbacksRunning > 0) return entries;
    this.#handleDue(item);
    // While the timer works through a backlog, only a call that would find nothing helps it.
    while (entries.timeline.isBehind && entries.ready.size === 0) this.#catchUp();
    return entries;
  }

  /** As `beginRead`, for a call that reads every entry. */
  beginReadAll(): Entries<Item, Score> {
    const entries = this.beginRead();
    while (entries.timeline.isBehind && this.#callbacksRunning === 0) this.#catchUp();
    return entries;
  }

  /**
   * Before a change that must work even when a comparator refuses an entry that is due. With no item,
   * it may be about any.
   */
  beginRemoval(item?: Item): Entries<Item, Score> {
    this.#checkChangeable();
    try {
      this.#handleDue(item);
      if (item === undefined && this.entries.timeline.isBehind) this.#requeueOverdue(undefined);
    } catch {
      try {
        this.#requeueOverdue(item);
      } catch {
        // The entry stays held, and this change may be the one that removes it.
      }
    }
    return this.entries;
  }

  begin(item?: Item): Entries<Item, Score> {
    this.#checkChangeable();
    this.#handleDue(item);
    return this.entries;
  }

  beginWrite(item: Item): Entries<Item, Score> {
    if (this.isClosed && !this.isDisposed) throw new QueueClosedError();
    return this.begin(item);
  }

  /** Gives waiting calls what has become free. It passes `result` on, and never throws. */
  serve<Result>(result: Result): Result {
    if (this.#isAwaited()) this.#serveWaiters();
    return result;
  }

  push(item: Item, score: Score | undefined, delayMs: number): Score | undefined {
    const entries = this.beginWrite(item);
    const entry = entries.check(item, score);
    if (delayMs === 0 && this.#handOver(entry)) return undefined;
    return this.serve(entries.set(entry[0], entry[1], delayMs));
  }

  pushIfAbsent(item: Item, score: Score | undefined, delayMs: number): boolean {
    const entries = this.beginWrite(item);
    const entry = entries.check(item, score);
    if (entries.hasEntryFor(item)) return false;
    entries.set(entry[0], entry[1], delayMs);
    return this.serve(true);
  }

  pushAsync(
    item: Item,
    score: Score | undefined,
    delayMs: number,
    waitOptions: WaitOptions,
  ): Promise<boolean> {
    const entries = this.beginWrite(item);
    const entry = entries.check(item, score);
    if (entries.hasRoomFor(item)) {
      this.serve(entries.set(entry[0], entry[1], delayMs));
      return pacer.resolve(true);
    }
    if (waitOptions.timeoutMs === 0) return pacer.resolve(false);
    entries.timeline.startAwaiting();
    return this.#producers.wait({ entry, delayMs }, waitOptions).then(Boolean);
  }

  pop(): Entry<Item, Score> | undefined {
    this.#checkChangeable();
    return this.serve(this.beginRead().pop());
  }

  popMany(count: number): Batch<Item, Score> {
    this.#checkChangeable();
    return this.serve(this.beginRead().popMany(count));
  }

  remove(item: Item): Score | undefined {
    const score = this.beginRemoval(item).remove(item);
    const refused = this.#dropRefusedLeases(item);
    return this.serve(score === undefined ? refused : score);
  }

  clear(): void {
    this.beginRemoval().clear();
    this.#dropRefusedLeases(undefined);
    this.serve(undefined);
  }

  /** Gives a promise only if it has to wait. */
  take(request: TakeRequest, waitOptions: WaitOptions): unknown {
    const entries = this.begin();
    if (waitOptions.timeoutMs === 0) this.beginRead();
    if (entries.ready.size > 0) return this.serve(this.#takeFirst(request));
    if (waitOptions.timeoutMs === 0 || this.#isDrained()) return undefined;
    entries.timeline.startAwaiting();
    return this.#consumers.wait(request, waitOptions);
  }

  /** Takes an entry for good. It always gives a promise, which lets the event loop turn now and then. */
  takeAsync(request: symbol | undefined, waitOptions: WaitOptions): Promise<unknown> {
    const taken = this.take(request, waitOptions);
    return taken instanceof Promise ? taken : pacer.resolve(taken);
  }

  /** If the pacer has just held back a lease, its time starts when the worker has it. */
  startOnDelivery(taken: unknown, { leaseMs }: LeaseTerms): void {
    if (taken === undefined || !pacer.isHolding || this.#observer !== undefined) return;
    const lease = taken as LeaseRecord<Item, Score>;
    const { timeline } = this.entries;
    timeline.schedule(lease, Infinity);
    pacer.hold(() => this.isDisposed || timeline.schedule(lease, leaseMs));
  }

  onIdle(waitOptions: WaitOptions): Promise<undefined> {
    const entries = this.begin();
    if (entries.alive === 0) return pacer.resolve(undefined);
    entries.timeline.startAwaiting();
    return this.#idleWaiters.wait(undefined, waitOptions);
  }

  /** Ends the calls that wait with this `request`. */
  giveUp(request: symbol): void {
    this.#consumers.giveUp((each) => each === request);
  }

  ack(lease: LeaseRecord<Item, Score>): boolean {
    // If it is this lease that a comparator will not take back, the worker may still end it.
    if (this.isDisposed || !this.beginRemoval(lease.item).isLeased(lease)) return false;
    this.#observer?.beforeChange(lease.item);
    this.entries.endLease(lease);
    return this.serve(true);
  }

  release(lease: LeaseRecord<Item, Score>, delayMs: number): boolean {
    if (!this.#beginOn(lease)) return false;
    this.entries.requeue(lease, delayMs);
    return this.serve(true);
  }

  fail(lease: LeaseRecord<Item, Score>): boolean {
    if (!this.#beginOn(lease)) return false;
    this.entries.fail(lease);
    return this.serve(true);
  }

  extend(lease: LeaseRecord<Item, Score>, leaseMs: number): boolean {
    if (!this.#beginOn(lease)) return false;
    this.entries.setLeaseDeadline(lease, this.entries.timeline.now() + leaseMs);
    return true;
  }

  close(): void {
    this.#checkChangeable();
    this.isClosed = true;
    this.#producers.rejectAll(new QueueClosedError());
    this.serve(undefined);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.#checkChangeable();
    this.isDisposed = true;
    this.#rejectAll(disposedError());
    const { ready, delayed, dead, attempts, leases, timeline } = this.entries;
    timeline.suspendTimer();
    for (const queue of [ready, delayed, dead, timeline.times]) queue.dispose();
    attempts.clear();
    leases.clear();
  }

  #checkChangeable(): void {
    this.checkUsable();
    if (this.#callbacksRunning === 0) return;
    throw new TypeError("A queue cannot be changed from inside one of its callbacks");
  }

  #isAwaited(): boolean {
    return this.#consumers.count + this.#producers.count + this.#idleWaiters.count > 0;
  }

  /** Gives whether the loan is still running, and so may be changed. */
  #beginOn(lease: LeaseRecord<Item, Score>): boolean {
    if (this.isDisposed || !this.begin(lease.item).isLeased(lease)) return false;
    this.#observer?.beforeChange(lease.item);
    return true;
  }

  /** The fast path, past the heap, to a call that waits for an entry. */
  #handOver(entry: Entry<Item, Score>): boolean {
    const { entries } = this;
    const consumer = this.#consumers.oldest();
    if (consumer === undefined || typeof consumer.request === "object") return false;
    if (entries.delayed.size + entries.dead.size > 0 || !entries.hasRoomFor(entry[0])) return false;
    this.#consumers.resolve(consumer, entry);
    return true;
  }

  #takeFirst(request: TakeRequest): Entry<Item, Score> | LeaseRecord<Item, Score> | undefined {
    return typeof request === "object" ? this.entries.leaseFirst(request) : this.entries.pop();
  }

  #isDrained(): boolean {
    return this.isClosed && this.entries.alive === 0;
  }

  #serveWaiters(): void {
    while (this.#serveConsumer() || this.#serveProducer());
    if (this.#isDrained()) this.#consumers.giveUp();
    if (this.#idleWaiters.count > 0 && this.entries.alive === 0) this.#idleWaiters.giveUp();
  }

  #serveConsumer(): boolean {
    const consumer = this.entries.ready.size > 0 ? this.#consumers.oldest() : undefined;
    if (consumer === undefined) return false;
    try {
      const { request } = consumer;
      const taken = this.#takeFirst(request);
      this.#consumers.resolve(consumer, taken);
      if (typeof request === "object") this.startOnDelivery(taken, request);
    } catch (error) {
      this.#consumers.reject(consumer, error);
    }
    return true;
  }

  #serveProducer(): boolean {
    const producer = this.#producers.oldest();
    if (producer === undefined) return false;
    const { entry, delayMs } = producer.request;
    if (!this.entries.hasRoomFor(entry[0])) return false;
    try {
      this.entries.set(entry[0], entry[1], delayMs);
      this.#producers.resolve(producer, true);
    } catch (error) {
      this.#producers.reject(producer, error);
    }
    return true;
  }

  /** Handles what is due. Of a backlog, which is the timer's work, only the leases of `item`. */
  #handleDue(item: Item | undefined): void {
    const { timeline } = this.entries;
    if (timeline.times.size === 0 && !timeline.isBehind) return;
    // One reading serves the whole call, so that its work on a backlog cannot make it late.
    const now = timeline.now();
    if (!timeline.isBehind) this.#catchUp(now);
    if (timeline.isBehind && item !== undefined) this.#requeueOverdue(item, now);
  }

  #overdue(item: Item | undefined, now?: number): LeaseRecord<Item, Score>[] {
    const { leased, leases, timeline } = this.entries;
    return leased === 0 ? [] : timeline.dueAmong(leases.of(item), now ?? timeline.now());
  }

  #requeueOverdue(item: Item | undefined, now?: number): void {
    try {
      for (const lease of this.#overdue(item, now)) this.entries.fallDue(lease);
    } finally {
      this.serve(undefined);
    }
  }

  /** After a removal, ends the leases that ran out but could not come back. Gives a score of theirs. */
  #dropRefusedLeases(item: Item | undefined): Score | undefined {
    const refused = this.#overdue(item);
    for (const lease of refused) this.entries.endLease(lease);
    return refused[0]?.score;
  }

  #rejectAll(error: unknown): void {
    for (const line of [this.#consumers, this.#producers, this.#idleWaiters]) line.rejectAll(error);
  }

  #catchUp(now: number = this.entries.timeline.now()): void {
    try {
      this.entries.timeline.catchUp(now);
    } finally {
      this.serve(undefined);
    }
  }

  #onTimer(): boolean {
    try {
      this.#catchUp();
      return true;
    } catch (error) {
      // The entry stays held, and the next call meets the same error.
      this.#rejectAll(error);
      return false;
    }
  }

  #startTimer(delayMs: number, onTime: () => void): () => void {
    const { timeline } = this.entries;
    // What fell due before the time-out is still in time.
    const timeout = new WaitTimeout(() => {
      this.serve(undefined);
      onTime();
    });
    timeline.schedule(timeout, delayMs);
    return () => timeline.cancel(timeout);
  }
}
