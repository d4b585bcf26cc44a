import {
  type Batch,
  type Entry,
  Heap,
  PriorityQueue,
  QueueFullError,
  type QueueOptions,
  type Update,
} from "../index.ts";
import type { LeaseTerms } from "../waiting/options.ts";
import { type Counts, deadNote } from "../waiting/states.ts";
import { Attempts } from "./attempts.ts";
import { type DeadEntry, LeaseRecord } from "./lease-record.ts";
import { LeasesByItem } from "./leases-by-item.ts";
import type { QueueObserver } from "./observer.ts";
import { Timeline } from "./timeline.ts";

/** The time-out of a waiting call. */
export class WaitTimeout {
  readonly onTimeout: () => void;

  constructor(onTimeout: () => void) {
    this.onTimeout = onTimeout;
  }
}

/**
 * What the timeline schedules. A bare item stands for its delay. No item can be mistaken for the
 * two classes, because users never get an instance of either.
 */
export type TimelineKey<Item, Score> = Item | LeaseRecord<Item, Score> | WaitTimeout;

/**
 * The entries of an `AsyncQueue`, and their moves between four states. An item has at most one entry
 * that is ready, delayed or dead, and any number of leases besides. In each method, the steps that
 * can throw come first, so that a failure changes nothing.
 *
 *   delayed -- due --> ready -- lease --> leased -- release, or time is up --> ready or delayed
 *                                         `-- fail, or the last attempt ends --> dead -- revive --> ready
 */
export class Entries<Item, Score> {
  readonly ready: PriorityQueue<Item, Score>;
  readonly delayed: PriorityQueue<Item, Score>;
  readonly timeline: Timeline<TimelineKey<Item, Score>>;
  /** Its comparator makes all scores tie, so the entries stay in the order in which they died. */
  readonly dead: PriorityQueue<Item, DeadEntry<Score>>;
  readonly attempts: Attempts<Item>;
  readonly leases: LeasesByItem<Item, Score> = new LeasesByItem();
  leased = 0;
  /** Always empty, so that `pushPop` only checks an entry. */
  readonly #checker: Heap<Item, Score>;
  readonly #maxSize: number;
  readonly #lowestFirst: boolean;
  readonly #compare: ((a: Score, b: Score) => number) | undefined;
  readonly #observer: QueueObserver<Item, Score> | undefined;

  constructor(
    options: QueueOptions<Item, Score>,
    onTimer: () => boolean,
    observer: QueueObserver<Item, Score> | undefined,
  ) {
    const make = observer?.makeQueue ?? makeQueue;
    this.ready = make(options);
    this.delayed = make({ ...options, capacity: undefined });
    this.dead = make({ compare: () => 0 });
    this.attempts = new Attempts(() => make({ engine: options.engine }));
    this.#checker = new Heap<Item, Score>({ ...options, capacity: undefined, engine: "js" });
    this.timeline = new Timeline(make({ order: "min", engine: options.engine }), {
      onDue: (key) => this.fallDue(key),
      onTimer,
    });
    this.#maxSize = options.maxSize ?? Infinity;
    this.#lowestFirst = options.order === "min";
    this.#compare = options.compare;
    this.#observer = observer;
  }

  /** How many entries may yet be handed out. */
  get alive(): number {
    return this.ready.size + this.delayed.size + this.leased;
  }

  get total(): number {
    return this.alive + this.dead.size;
  }

  counts(): Counts {
    const { ready, delayed, leased, dead } = this;
    return { ready: ready.size, delayed: delayed.size, leased, dead: dead.size };
  }

  check(item: Item, score: Score | undefined): Entry<Item, Score> {
    return this.#checker.pushPop(item, score);
  }

  hasRoomFor(item: Item): boolean {
    return this.#maxSize === Infinity || this.total < this.#maxSize || this.hasEntryFor(item);
  }

  /**
   * Whether the item is ready, delayed or dead. A write then replaces that entry, and needs no
   * room.
   */
  hasEntryFor(item: Item): boolean {
    return this.has(item) || this.dead.has(item);
  }

  has(item: Item): boolean {
    return this.#queueOf(item).has(item);
  }

  score(item: Item): Score | undefined {
    return this.#queueOf(item).score(item);
  }

  /** Replaces the item's score and its delay, and resets its attempts. Gives the previous score. */
  set(item: Item, score: Score, delayMs: number): Score | undefined {
    this.#checkRoom(item);
    const previous = this.put(item, score, this.#timeAfter(delayMs));
    if (previous !== undefined && this.attempts.of(item) > 0) this.setAttempts(item, 0);
    return previous;
  }

  /**
   * Makes the item ready, or delayed until `time`, without checking `maxSize`. Gives the previous
   * score.
   */
  put(item: Item, score: Score, time: number | undefined): Score | undefined {
    const [to, from] = time === undefined ? [this.ready, this.delayed] : [this.delayed, this.ready];
    const replaced = to.push(item, score);
    let moved: Score | undefined;
    try {
      if (time !== undefined) this.timeline.scheduleAt(item, time);
      if (replaced === undefined && from.size > 0) moved = this.#leave(from, item);
    } catch (error) {
      to.remove(item);
      if (time !== undefined) this.timeline.cancel(item);
      throw error;
    }
    if (time === undefined) this.#observer?.onReady(item, replaced, score);
    else this.#observer?.onDelayed(item, score, time);
    const previous = replaced === undefined ? moved : replaced;
    if (previous === undefined) this.#onAdded(item);
    return previous;
  }

  /** The item must be ready or delayed. */
  setAttempts(item: Item, attempts: number): void {
    if (attempts === 0) this.attempts.forget(item);
    else this.attempts.set(item, attempts);
    this.#observer?.onAttempts(item, attempts);
  }

  update(item: Item, delta: Score): Update<Score> {
    this.#checkRoom(item);
    const queue = this.#queueOf(item);
    const update = queue.update(item, delta);
    this.#onRescored(queue, item, update.previous, update.score);
    if (update.previous === undefined) this.#onAdded(item);
    return update;
  }

  change(item: Item, score: Score | ((old: Score) => Score)): Score | undefined {
    const queue = this.#queueOf(item);
    const previous = queue.change(item, score);
    if (this.#observer) this.#onRescored(queue, item, previous, queue.score(item) as Score);
    return previous;
  }

  remove(item: Item): Score | undefined {
    const score = this.#leave(this.#queueOf(item), item);
    if (score !== undefined) {
      this.#onGone(item);
      return score;
    }
    const deadEntry = this.#dropDead(item);
    if (deadEntry !== undefined) this.#observer?.onGone(item);
    return deadEntry?.score;
  }

  pop(): Entry<Item, Score> | undefined {
    if (this.#observer && this.ready.size > 0)
      this.#observer.beforeChange(this.ready.peek() as Item);
    const entry = this.ready.popEntry();
    if (entry !== undefined) this.#onPopped(entry[0], entry[1]);
    return entry;
  }

  /** It does not tell the observer, so a queue that has one must not call it. */
  popMany(count: number): Batch<Item, Score> {
    const batch = this.ready.popMany(count);
    if (this.attempts.counts?.size)
      for (const item of batch.items) this.attempts.forget(item as Item);
    return batch;
  }

  /** Leaves the leases running. Like `popMany`, it does not tell the observer. */
  clear(): void {
    this.ready.clear();
    this.dead.clear();
    this.attempts.clear();
    if (this.delayed.size === 0) return;
    this.delayed.clear();
    this.timeline.keepOnly((key) => key instanceof LeaseRecord || key instanceof WaitTimeout);
  }

  /** Puts the first ready entry, which must exist, on a lease. */
  leaseFirst({ leaseMs, maxAttempts }: LeaseTerms): LeaseRecord<Item, Score> {
    const item = this.ready.peek() as Item;
    const score = this.ready.peekScore() as Score;
    const attempts = this.attempts.of(item) + 1;
    const lease = new LeaseRecord(item, score, attempts, attempts >= maxAttempts);
    this.#observer?.beforeChange(item);
    this.addLease(lease, this.timeline.now() + leaseMs);
    try {
      this.ready.pop();
    } catch (error) {
      this.endLease(lease);
      throw error;
    }
    this.#onPopped(item, score);
    return lease;
  }

  addLease(lease: LeaseRecord<Item, Score>, time: number): void {
    this.timeline.scheduleAt(lease, time);
    this.leases.add(lease);
    this.leased++;
    this.#observer?.onCount(lease.item, 1);
    this.#observer?.onLeaseStart(lease, time);
  }

  isLeased(lease: LeaseRecord<Item, Score>): boolean {
    return this.leases.has(lease);
  }

  /** This and the next three methods take a lease that is still running. */
  setLeaseDeadline(lease: LeaseRecord<Item, Score>, time: number): void {
    this.timeline.scheduleAt(lease, time);
    this.#observer?.onLeaseDeadline(lease, time);
  }

  endLease(lease: LeaseRecord<Item, Score>): void {
    this.timeline.cancel(lease);
    this.leases.delete(lease);
    this.leased--;
    this.#observer?.onCount(lease.item, -1);
    this.#observer?.onLeaseEnd(lease);
  }

  /**
   * Ends the lease and puts its entry back. If the item is already ready or delayed, the two merge,
   * and keep the better score, the earlier time and the higher count of attempts.
   */
  requeue(lease: LeaseRecord<Item, Score>, delayMs: number): void {
    if (lease.isLast) {
      this.fail(lease);
      return;
    }
    const { item } = lease;
    const present = this.score(item);
    const { score, attempts } = this.#mergedWithDead(lease);
    const time = this.#timeAfter(delayMs);
    if (present === undefined) {
      this.put(item, score, time);
    } else {
      const isBetter = this.#isAhead(lease.score, present);
      const due = this.timeline.times.score(item);
      const isSooner = due !== undefined && (time === undefined || time < due);
      if (isSooner) this.put(item, isBetter ? lease.score : present, time);
      else if (isBetter) this.change(item, () => lease.score);
    }
    this.endLease(lease);
    if (present !== undefined && lease.isCountGuessed) return;
    if (attempts > this.attempts.of(item)) this.setAttempts(item, attempts);
  }

  /** Ends the lease and makes its entry dead, unless the item is also ready or delayed. */
  fail(lease: LeaseRecord<Item, Score>): void {
    if (!this.has(lease.item)) this.markDead(lease.item, this.#mergedWithDead(lease));
    this.endLease(lease);
  }

  /** The item must be neither ready nor delayed. */
  markDead(item: Item, deadEntry: DeadEntry<Score>): void {
    if (this.dead.push(item, deadEntry) === undefined) this.#observer?.onCount(item, 1);
    this.#observer?.onDead(item, deadEntry);
  }

  /** Gives whether the item was dead. */
  revive(item: Item): boolean {
    const deadEntry = this.dead.score(item);
    if (deadEntry !== undefined) this.set(item, deadEntry.score, 0);
    return deadEntry !== undefined;
  }

  fallDue(key: TimelineKey<Item, Score>): void {
    if (key instanceof WaitTimeout) {
      this.timeline.cancel(key);
      key.onTimeout();
      return;
    }
    this.#observer?.beforeDue(key instanceof LeaseRecord ? key.item : key);
    if (key instanceof LeaseRecord) this.requeue(key, 0);
    else this.put(key, this.delayed.score(key) as Score, undefined);
  }

  #onPopped(item: Item, score: Score): void {
    this.#observer?.onNotReady(score);
    this.#onGone(item);
  }

  #timeAfter(delayMs: number): number | undefined {
    return delayMs > 0 ? this.timeline.now() + delayMs : undefined;
  }

  #onRescored(queue: unknown, item: Item, previous: Score | undefined, score: Score): void {
    if (queue === this.ready) this.#observer?.onReady(item, previous, score);
    else this.#observer?.onDelayed(item, score, undefined);
  }

  /** Merges a lease with the dead entry of its item, if there is one. */
  #mergedWithDead({ item, score, attempts }: LeaseRecord<Item, Score>): DeadEntry<Score> {
    const other = this.dead.score(item);
    if (other === undefined) return { score, attempts };
    return {
      score: this.#isAhead(other.score, score) ? other.score : score,
      attempts: Math.max(attempts, other.attempts),
    };
  }

  /** The item has become ready or delayed, and was neither. */
  #onAdded(item: Item): void {
    this.#observer?.onCount(item, 1);
    this.#dropDead(item);
  }

  #onGone(item: Item): void {
    this.attempts.forget(item);
    this.#observer?.onCount(item, -1);
    this.#observer?.onGone(item);
  }

  #dropDead(item: Item): DeadEntry<Score> | undefined {
    const deadEntry = this.dead.size > 0 ? this.dead.remove(item) : undefined;
    if (deadEntry !== undefined) this.#observer?.onCount(item, -1);
    return deadEntry;
  }

  #queueOf(item: Item): PriorityQueue<Item, Score> {
    return this.delayed.size > 0 && this.delayed.has(item) ? this.delayed : this.ready;
  }

  #checkRoom(item: Item): void {
    if (this.hasRoomFor(item)) return;
    throw new QueueFullError(this.#maxSize, deadNote(this.dead.size));
  }

  #leave(queue: PriorityQueue<Item, Score>, item: Item): Score | undefined {
    const score = queue.remove(item);
    if (score === undefined) return undefined;
    if (queue === this.ready) this.#observer?.onNotReady(score);
    else this.timeline.cancel(item);
    return score;
  }

  #isAhead(a: Score, b: Score): boolean {
    const [low, high] = this.#lowestFirst ? [a, b] : [b, a];
    return this.#compare === undefined ? low < high : this.#compare(low, high) < 0;
  }
}

function makeQueue<Key, Value>(options: object): PriorityQueue<Key, Value> {
  return new PriorityQueue<Key, Value>(options);
}
