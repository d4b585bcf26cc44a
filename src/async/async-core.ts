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

/**
 * What a consumer asks for: a lease on these terms, or else a pop. A symbol is a pop that `giveUp`
 * can end.
 */
export type TakeRequest = LeaseTerms | symbol | undefined;

interface PendingPush<Item, Score> {
  readonly entry: Entry<Item, Score>;
  readonly delayMs: number;
}

/**
 * The implementation of `AsyncQueue` and of the server's store. It has the entries, and the calls
 * that wait: consumers for an entry, producers for room, and `onIdle` for an empty queue.
 *
 * Every change starts with a `begin` method, which handles what is due, and ends with `serve`,
 * which answers waiting calls. If too much is due to handle at once (a backlog), the timer does the
 * rest. So a call about one item passes that item to `begin`, which always expires its overdue
 * leases.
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
    // `PriorityQueue` throws the usual error for these, which destructuring would hide.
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
    // The server is not paced: a client could disconnect while the pacer held back its entry.
    const paced = observer === undefined ? pacer : undefined;
    this.#consumers = new Waiters(startTimer, onNoneLeft, paced);
    this.#producers = new Waiters(startTimer, onNoneLeft, paced);
    this.#idleWaiters = new Waiters(startTimer, onNoneLeft, paced);
  }

  /** What a deep-equality check compares. */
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

  /** Call this before a read. It handles what is due, since the timer may be late. */
  beginRead(item?: Item): Entries<Item, Score> {
    this.checkUsable();
    const { entries } = this;
    if (this.#callbacksRunning > 0) return entries;
    this.#handleDue(item);
    // A backlog is left to the timer, unless the read would otherwise find no ready entry.
    while (entries.timeline.isBehind && entries.ready.size === 0) this.#catchUp();
    return entries;
  }

  /** As `beginRead`, but handles the whole backlog, for a call that reads every entry. */
  beginReadAll(): Entries<Item, Score> {
    const entries = this.beginRead();
    while (entries.timeline.isBehind && this.#callbacksRunning === 0) this.#catchUp();
    return entries;
  }

  /**
   * As `begin`, for a removal, which must work even if the comparator throws for an entry that is
   * due. With no item, it expires the overdue leases of every item.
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
        // The entry stays delayed or leased, and this change may be the one that removes it.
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

  /**
   * Gives ready entries and free room to the calls that wait. It returns `result`, and never
   * throws.
   */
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

  /** Pops an entry. It always gives a promise, which the pacer may delay to let timers run. */
  takeAsync(request: symbol | undefined, waitOptions: WaitOptions): Promise<unknown> {
    const taken = this.take(request, waitOptions);
    return taken instanceof Promise ? taken : pacer.resolve(taken);
  }

  /**
   * If the pacer is holding back this lease's promise, starts `leaseMs` only when that resolves.
   */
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

  /** Resolves with `undefined` the waiting calls that passed this symbol. */
  giveUp(request: symbol): void {
    this.#consumers.giveUp((each) => each === request);
  }

  ack(lease: LeaseRecord<Item, Score>): boolean {
    // A worker may acknowledge even an expired lease, if the comparator kept it from being
    // requeued.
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

  /** Gives whether the lease is still running, and so may be changed. */
  #beginOn(lease: LeaseRecord<Item, Score>): boolean {
    if (this.isDisposed || !this.begin(lease.item).isLeased(lease)) return false;
    this.#observer?.beforeChange(lease.item);
    return true;
  }

  /** The fast path of `push`: gives the entry straight to a waiting pop, and skips the heap. */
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

  /**
   * Handles what is due. During a backlog, which the timer works off, only expires the leases of
   * `item`.
   */
  #handleDue(item: Item | undefined): void {
    const { timeline } = this.entries;
    if (timeline.times.size === 0 && !timeline.isBehind) return;
    // Read the clock once, so that time spent on a backlog cannot expire the caller's own lease.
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

  /**
   * After a removal, ends the expired leases that the comparator kept from being requeued. Gives
   * the score of the first.
   */
  #dropRefusedLeases(item: Item | undefined): Score | undefined {
    const refused = this.#overdue(item);
    for (const lease of refused) this.entries.endLease(lease);
    return refused[0]?.score;
  }

  #rejectAll(error: unknown): void {
    for (const waiters of [this.#consumers, this.#producers, this.#idleWaiters])
      waiters.rejectAll(error);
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
      // The entry stays delayed or leased, so the next call throws the same error.
      this.#rejectAll(error);
      return false;
    }
  }

  #startTimer(delayMs: number, onTime: () => void): () => void {
    const { timeline } = this.entries;
    // An entry that fell due before the time-out must still reach the waiting call.
    const timeout = new WaitTimeout(() => {
      this.serve(undefined);
      onTime();
    });
    timeline.schedule(timeout, delayMs);
    return () => timeline.cancel(timeout);
  }
}
