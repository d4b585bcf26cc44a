import { disposedError } from "../api/errors.ts";
import { type Batch, type Entry, PriorityQueue, type QueueOptions } from "../index.ts";
import { QueueClosedError } from "../internal/index.ts";
import type { LeaseTerms, Patience } from "../waiting/options.ts";
import { pacer } from "../waiting/pacer.ts";
import { Waiters } from "../waiting/waiters.ts";
import { Alarm, Entries } from "./entries.ts";
import type { Keeper } from "./keeper.ts";
import type { Loan } from "./loan.ts";
import { contentsOf } from "./views.ts";

/** What a waiting call takes: a lease, or else an entry for good. A symbol names the call. */
export type Taking = LeaseTerms | symbol | undefined;

interface Offer<Item, Score> {
  readonly entry: Entry<Item, Score>;
  readonly delayMs: number;
}

/**
 * Behind `AsyncQueue` and the server: the entries, and the calls that wait for one, for room or for
 * none to be left. Every change goes between `begin` and `serve`. A call that is about one item passes
 * it to `begin` or `look`, so that no backlog hides a lease of it that has run out.
 */
export class AsyncCore<Item, Score> {
  readonly entries: Entries<Item, Score>;
  readonly options: QueueOptions<Item, Score>;
  isClosed = false;
  isDisposed = false;
  readonly #takers: Waiters<Taking, Entry<Item, Score> | Loan<Item, Score>>;
  readonly #pushers: Waiters<Offer<Item, Score>, true>;
  readonly #idlers: Waiters<undefined, undefined>;
  readonly #keeper: Keeper<Item, Score> | undefined;
  #callbacksRunning = 0;

  constructor(options: QueueOptions<Item, Score> = {}, keeper?: Keeper<Item, Score>) {
    // Refuses bad options in the usual words, before they are taken apart.
    if (typeof options !== "object" || options === null || Symbol.iterator in options) {
      new PriorityQueue(options);
    }
    const { scoreOf, compare } = options;
    this.options = { ...options, scoreOf: this.guard(scoreOf), compare: this.guard(compare) };
    this.entries = new Entries(this.options, () => this.#onTimer(), keeper);
    this.#keeper = keeper;
    const startTimer = this.#startTimer.bind(this);
    const onNoneLeft = (): void => {
      if (!this.#isAwaited()) this.entries.timeline.stopAwaiting();
    };
    // A server's calls come from sockets, and a client could leave while its entry was held back.
    const paced = keeper === undefined ? pacer : undefined;
    this.#takers = new Waiters(startTimer, onNoneLeft, paced);
    this.#pushers = new Waiters(startTimer, onNoneLeft, paced);
    this.#idlers = new Waiters(startTimer, onNoneLeft, paced);
  }

  /** For comparisons. */
  contents(): unknown {
    return this.isDisposed ? "disposed" : contentsOf(this.lookAtAll());
  }

  /** The ready entry at this index. */
  at(index: number): unknown {
    return Reflect.get(this.look().ready, index);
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
  look(item?: Item): Entries<Item, Score> {
    this.checkUsable();
    const { entries } = this;
    if (this.#callbacksRunning > 0) return entries;
    this.#keepUp(item);
    // While the timer works through a backlog, only a call that would find nothing helps it.
    while (entries.timeline.isBehind && entries.ready.size === 0) this.#catchUp();
    return entries;
  }

  /** As `look`, for a call that reads every entry. */
  lookAtAll(): Entries<Item, Score> {
    const entries = this.look();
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
      this.#keepUp(item);
      if (item === undefined && this.entries.timeline.isBehind) this.#takeBackOverdue(undefined);
    } catch {
      try {
        this.#takeBackOverdue(item);
      } catch {
        // The entry stays held, and this change may be the one that removes it.
      }
    }
    return this.entries;
  }

  begin(item?: Item): Entries<Item, Score> {
    this.#checkChangeable();
    this.#keepUp(item);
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
    if (entries.hasPlaceOf(item)) return false;
    entries.set(entry[0], entry[1], delayMs);
    return this.serve(true);
  }

  pushAsync(
    item: Item,
    score: Score | undefined,
    delayMs: number,
    patience: Patience,
  ): Promise<boolean> {
    const entries = this.beginWrite(item);
    const entry = entries.check(item, score);
    if (entries.hasRoomFor(item)) {
      this.serve(entries.set(entry[0], entry[1], delayMs));
      return pacer.resolve(true);
    }
    if (patience.timeoutMs === 0) return pacer.resolve(false);
    entries.timeline.startAwaiting();
    return this.#pushers.wait({ entry, delayMs }, patience).then(Boolean);
  }

  pop(): Entry<Item, Score> | undefined {
    this.#checkChangeable();
    return this.serve(this.look().pop());
  }

  popMany(count: number): Batch<Item, Score> {
    this.#checkChangeable();
    return this.serve(this.look().popMany(count));
  }

  remove(item: Item): Score | undefined {
    const score = this.beginRemoval(item).remove(item);
    const refused = this.#dropRefusedLoans(item);
    return this.serve(score === undefined ? refused : score);
  }

  clear(): void {
    this.beginRemoval().clear();
    this.#dropRefusedLoans(undefined);
    this.serve(undefined);
  }

  /** Gives a promise only if it has to wait. */
  take(taking: Taking, patience: Patience): unknown {
    const entries = this.begin();
    if (patience.timeoutMs === 0) this.look();
    if (entries.ready.size > 0) return this.serve(this.#takeFirst(taking));
    if (patience.timeoutMs === 0 || this.#isSpent()) return undefined;
    entries.timeline.startAwaiting();
    return this.#takers.wait(taking, patience);
  }

  /** Takes an entry for good. It always gives a promise, which lets the event loop turn now and then. */
  takeAsync(taking: symbol | undefined, patience: Patience): Promise<unknown> {
    const taken = this.take(taking, patience);
    return taken instanceof Promise ? taken : pacer.resolve(taken);
  }

  /** If the pacer has just held back a lease, its time starts when the worker has it. */
  startOnDelivery(taken: unknown, { leaseMs }: LeaseTerms): void {
    if (taken === undefined || !pacer.isHolding || this.#keeper !== undefined) return;
    const loan = taken as Loan<Item, Score>;
    const { timeline } = this.entries;
    timeline.hold(loan, Infinity);
    pacer.hold(() => this.isDisposed || timeline.hold(loan, leaseMs));
  }

  onIdle(patience: Patience): Promise<undefined> {
    const entries = this.begin();
    if (entries.alive === 0) return pacer.resolve(undefined);
    entries.timeline.startAwaiting();
    return this.#idlers.wait(undefined, patience);
  }

  /** Ends the calls that wait with this `taking`. */
  giveUp(taking: symbol): void {
    this.#takers.giveUp((each) => each === taking);
  }

  ack(loan: Loan<Item, Score>): boolean {
    // If it is this lease that a comparator will not take back, the worker may still end it.
    if (this.isDisposed || !this.beginRemoval(loan.item).isLent(loan)) return false;
    this.#keeper?.beforeChange(loan.item);
    this.entries.endLoan(loan);
    return this.serve(true);
  }

  release(loan: Loan<Item, Score>, delayMs: number): boolean {
    if (!this.#beginOn(loan)) return false;
    this.entries.takeBack(loan, delayMs);
    return this.serve(true);
  }

  fail(loan: Loan<Item, Score>): boolean {
    if (!this.#beginOn(loan)) return false;
    this.entries.fail(loan);
    return this.serve(true);
  }

  extend(loan: Loan<Item, Score>, leaseMs: number): boolean {
    if (!this.#beginOn(loan)) return false;
    this.entries.holdLoan(loan, this.entries.timeline.now() + leaseMs);
    return true;
  }

  close(): void {
    this.#checkChangeable();
    this.isClosed = true;
    this.#pushers.rejectAll(new QueueClosedError());
    this.serve(undefined);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.#checkChangeable();
    this.isDisposed = true;
    this.#rejectAll(disposedError());
    const { ready, delayed, dead, attempts, loans, timeline } = this.entries;
    timeline.suspendTimer();
    for (const queue of [ready, delayed, dead, timeline.times]) queue.dispose();
    attempts.clear();
    loans.clear();
  }

  #checkChangeable(): void {
    this.checkUsable();
    if (this.#callbacksRunning === 0) return;
    throw new TypeError("A queue cannot be changed from inside one of its callbacks");
  }

  #isAwaited(): boolean {
    return this.#takers.count + this.#pushers.count + this.#idlers.count > 0;
  }

  /** Gives whether the loan is still running, and so may be changed. */
  #beginOn(loan: Loan<Item, Score>): boolean {
    if (this.isDisposed || !this.begin(loan.item).isLent(loan)) return false;
    this.#keeper?.beforeChange(loan.item);
    return true;
  }

  /** The fast path, past the heap, to a call that waits for an entry. */
  #handOver(entry: Entry<Item, Score>): boolean {
    const { entries } = this;
    const taker = this.#takers.oldest();
    if (taker === undefined || typeof taker.request === "object") return false;
    if (entries.delayed.size + entries.dead.size > 0 || !entries.hasRoomFor(entry[0])) return false;
    this.#takers.resolve(taker, entry);
    return true;
  }

  #takeFirst(taking: Taking): Entry<Item, Score> | Loan<Item, Score> | undefined {
    return typeof taking === "object" ? this.entries.lendFirst(taking) : this.entries.pop();
  }

  #isSpent(): boolean {
    return this.isClosed && this.entries.alive === 0;
  }

  #serveWaiters(): void {
    while (this.#serveTaker() || this.#servePusher());
    if (this.#isSpent()) this.#takers.giveUp();
    if (this.#idlers.count > 0 && this.entries.alive === 0) this.#idlers.giveUp();
  }

  #serveTaker(): boolean {
    const taker = this.entries.ready.size > 0 ? this.#takers.oldest() : undefined;
    if (taker === undefined) return false;
    try {
      const { request } = taker;
      const taken = this.#takeFirst(request);
      this.#takers.resolve(taker, taken);
      if (typeof request === "object") this.startOnDelivery(taken, request);
    } catch (error) {
      this.#takers.reject(taker, error);
    }
    return true;
  }

  #servePusher(): boolean {
    const pusher = this.#pushers.oldest();
    if (pusher === undefined) return false;
    const { entry, delayMs } = pusher.request;
    if (!this.entries.hasRoomFor(entry[0])) return false;
    try {
      this.entries.set(entry[0], entry[1], delayMs);
      this.#pushers.resolve(pusher, true);
    } catch (error) {
      this.#pushers.reject(pusher, error);
    }
    return true;
  }

  /** Handles what is due. Of a backlog, which is the timer's work, only the leases of `item`. */
  #keepUp(item: Item | undefined): void {
    const { timeline } = this.entries;
    if (timeline.times.size === 0 && !timeline.isBehind) return;
    // One reading serves the whole call, so that its work on a backlog cannot make it late.
    const now = timeline.now();
    if (!timeline.isBehind) this.#catchUp(now);
    if (timeline.isBehind && item !== undefined) this.#takeBackOverdue(item, now);
  }

  #overdue(item: Item | undefined, now?: number): Loan<Item, Score>[] {
    const { leased, loans, timeline } = this.entries;
    return leased === 0 ? [] : timeline.dueAmong(loans.of(item), now ?? timeline.now());
  }

  #takeBackOverdue(item: Item | undefined, now?: number): void {
    try {
      for (const loan of this.#overdue(item, now)) this.entries.fallDue(loan);
    } finally {
      this.serve(undefined);
    }
  }

  /** After a removal, ends the leases that ran out but could not come back. Gives a score of theirs. */
  #dropRefusedLoans(item: Item | undefined): Score | undefined {
    const refused = this.#overdue(item);
    for (const loan of refused) this.entries.endLoan(loan);
    return refused[0]?.score;
  }

  #rejectAll(error: unknown): void {
    for (const line of [this.#takers, this.#pushers, this.#idlers]) line.rejectAll(error);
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
    const alarm = new Alarm(() => {
      this.serve(undefined);
      onTime();
    });
    timeline.hold(alarm, delayMs);
    return () => timeline.cancel(alarm);
  }
}
