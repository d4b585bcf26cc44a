import { type Entry, PriorityQueue, type QueueOptions } from "../index.ts";
import { QueueClosedError } from "../internal/index.ts";
import type { LeaseTerms, Patience } from "../waiting/options.ts";
import { Waiters } from "../waiting/waiters.ts";
import { Alarm, Entries, type Keeper, type Loan } from "./entries.ts";

/** What a waiting call takes: a lease, or else an entry for good. A symbol names the call. */
export type Taking = LeaseTerms | symbol | undefined;

interface Offer<Item, Score> {
  readonly entry: Entry<Item, Score>;
  readonly delayMs: number;
}

/**
 * Behind `AsyncQueue` and the server: the entries, and the calls that wait for one or for room.
 * Every change goes between `begin` and `serve`.
 */
export class AsyncCore<Item, Score> {
  readonly entries: Entries<Item, Score>;
  isClosed = false;
  readonly #takers: Waiters<Taking, Entry<Item, Score> | Loan<Item, Score>>;
  readonly #pushers: Waiters<Offer<Item, Score>, true>;
  #callbacksRunning = 0;

  constructor(options: QueueOptions<Item, Score> = {}, keeper?: Keeper<Item, Score>) {
    // Refuses bad options in the usual words, before they are taken apart.
    if (typeof options !== "object" || options === null || Symbol.iterator in options) {
      new PriorityQueue(options);
    }
    const { scoreOf, compare } = options;
    const guarded = { ...options, scoreOf: this.guard(scoreOf), compare: this.guard(compare) };
    this.entries = new Entries(guarded, () => this.#onTimer(), keeper);
    const startTimer = this.#startTimer.bind(this);
    const onNoneLeft = (): void => {
      if (this.#takers.count + this.#pushers.count === 0) this.entries.timeline.stopAwaiting();
    };
    this.#takers = new Waiters(startTimer, onNoneLeft);
    this.#pushers = new Waiters(startTimer, onNoneLeft);
  }

  /** For comparisons. */
  contents(): unknown {
    const { ready, delayed, leased } = this.look();
    return { ready: [...ready], delayed: [...delayed], leased };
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

  /** Before a call that depends on what is due, since the timer may be late. */
  look(): Entries<Item, Score> {
    const { entries } = this;
    // While the timer works through a backlog, only a call that would find nothing helps it.
    const mayWait = entries.timeline.isBehind && entries.ready.size > 0;
    if (!mayWait && this.#callbacksRunning === 0) this.#catchUp();
    return entries;
  }

  /** Before a change that must work even when a comparator refuses an entry that is due. */
  beginRemoval(): Entries<Item, Score> {
    if (this.#callbacksRunning === 0) return this.entries;
    throw new TypeError("A queue cannot be changed from inside one of its callbacks");
  }

  begin(): Entries<Item, Score> {
    if (!this.beginRemoval().timeline.isBehind) this.#catchUp();
    return this.entries;
  }

  beginWrite(): Entries<Item, Score> {
    if (this.isClosed) throw new QueueClosedError();
    return this.begin();
  }

  /** Gives waiting calls what has become free. It passes `result` on, and never throws. */
  serve<Result>(result: Result): Result {
    if (this.#takers.count + this.#pushers.count > 0) this.#serveWaiters();
    return result;
  }

  push(item: Item, score: Score | undefined, delayMs: number): Score | undefined {
    const entries = this.beginWrite();
    const entry = entries.check(item, score);
    if (delayMs === 0 && this.#handOver(entry)) return undefined;
    return this.serve(entries.set(entry[0], entry[1], delayMs));
  }

  pushAsync(
    item: Item,
    score: Score | undefined,
    delayMs: number,
    patience: Patience,
  ): Promise<boolean> {
    const entries = this.beginWrite();
    const entry = entries.check(item, score);
    if (entries.hasRoomFor(item)) {
      this.serve(entries.set(entry[0], entry[1], delayMs));
      return Promise.resolve(true);
    }
    if (patience.timeoutMs === 0) return Promise.resolve(false);
    entries.timeline.startAwaiting();
    return this.#pushers.wait({ entry, delayMs }, patience).then(Boolean);
  }

  pop(): Entry<Item, Score> | undefined {
    this.beginRemoval();
    return this.serve(this.look().pop());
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

  /** Ends the calls that wait with this `taking`. */
  giveUp(taking: symbol): void {
    this.#takers.giveUp((each) => each === taking);
  }

  ack(loan: Loan<Item, Score>): boolean {
    this.beginRemoval();
    try {
      this.begin();
    } catch {
      // If it is this lease that a comparator will not take back, nothing else could end it.
    }
    if (!this.entries.isLent(loan)) return false;
    this.entries.endLoan(loan);
    return this.serve(true);
  }

  release(loan: Loan<Item, Score>, delayMs: number): boolean {
    if (!this.begin().isLent(loan)) return false;
    this.entries.takeBack(loan, delayMs);
    return this.serve(true);
  }

  fail(loan: Loan<Item, Score>): boolean {
    if (!this.begin().isLent(loan)) return false;
    this.entries.fail(loan);
    return this.serve(true);
  }

  extend(loan: Loan<Item, Score>, leaseMs: number): boolean {
    if (!this.begin().isLent(loan)) return false;
    this.entries.timeline.hold(loan, leaseMs);
    return true;
  }

  close(): void {
    this.beginRemoval();
    this.isClosed = true;
    this.#pushers.rejectAll(new QueueClosedError());
    this.serve(undefined);
  }

  /** The short way, past the heap, to a call that waits for an entry. */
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
  }

  #serveTaker(): boolean {
    const taker = this.entries.ready.size > 0 ? this.#takers.oldest() : undefined;
    if (taker === undefined) return false;
    try {
      this.#takers.resolve(taker, this.#takeFirst(taker.request));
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

  #catchUp(): void {
    const { timeline } = this.entries;
    if (timeline.times.size === 0 && !timeline.isBehind) return;
    try {
      timeline.catchUp();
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
      this.#takers.rejectAll(error);
      this.#pushers.rejectAll(error);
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
