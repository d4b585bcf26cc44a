import type { PriorityQueue } from "../index.ts";
import { isFake, LONGEST_TIMER_MS } from "../waiting/timer.ts";

/** The longest that due keys are handled before the event loop gets a turn. */
const SLICE_MS = 1;
const KEYS_BETWEEN_CLOCKS = 32;
/**
 * At least this many due keys are handled at once, however slow the machine, before any are left to
 * the timer.
 */
const KEYS_AT_LEAST = 256;

export interface TimelineOwner<Key> {
  /** Must take the key off the timeline, unless it throws. */
  onDue(key: Key): void;
  /** Must call `catchUp`. Gives `false` if that failed, and would only fail again. */
  onTimer(): boolean;
}

/** Node's timers have these, and a browser's are numbers. */
interface Timer {
  ref?(): void;
  unref?(): void;
}

/**
 * Keys that each fall due at a time, by `performance.now()`, and the one timer that serves them
 * all.
 */
export class Timeline<Key> {
  /**
   * Whether there is a backlog: more keys were due than `catchUp` could handle. The timer does the
   * rest.
   */
  isBehind = false;
  /** The earliest first. */
  readonly times: PriorityQueue<Key>;
  readonly #owner: TimelineOwner<Key>;
  #timer: ReturnType<typeof setTimeout> | undefined = undefined;
  #firesAt: number = Infinity;
  #isAwaited = false;
  #keepsAlive = false;
  #isFiring = false;
  #isSuspended = false;
  /** The clock that the times and the timer belong to. A test may swap it at any moment. */
  #clock = performance;
  #setTimeout = setTimeout;
  #clearTimeout = clearTimeout;
  #isFake = isFake(setTimeout);
  #lastReading = -Infinity;

  constructor(times: PriorityQueue<Key>, owner: TimelineOwner<Key>) {
    this.times = times;
    this.#owner = owner;
  }

  /** Reads the clock. If it was swapped or set back, each key keeps the time that it had left. */
  now(): number {
    // In Node this global is a getter, so it is read only once.
    const clock = performance;
    const now = clock.now();
    const isSame = clock === this.#clock && setTimeout === this.#setTimeout;
    if (!isSame || now < this.#lastReading) this.#followClock(now);
    this.#lastReading = now;
    return now;
  }

  /** Makes the key due in `delayMs`, in place of any time that it had. */
  schedule(key: Key, delayMs: number): void {
    this.scheduleAt(key, this.now() + delayMs);
  }

  scheduleAt(key: Key, time: number): void {
    if (setTimeout !== this.#setTimeout) this.now();
    this.times.push(key, time);
    // Set the timer for the earliest key: it may be unset after a failure, and a test may clear a
    // fake one.
    if (time < this.#firesAt || this.#isFake) this.#setTimer(this.times.peekScore() as number);
  }

  /** Those of these keys that are due at `now`, earliest first. They must all be scheduled. */
  dueAmong<Some extends Key>(keys: Some[], now: number): Some[] {
    const timeOf = (key: Key): number => this.times.score(key) as number;
    return keys.filter((key) => timeOf(key) <= now).sort((a, b) => timeOf(a) - timeOf(b));
  }

  /** Gives whether the key was scheduled. */
  cancel(key: Key): boolean {
    if (this.times.remove(key) === undefined) return false;
    // If keys are left but no timer is set, `onDue` has failed, perhaps for this key. So try again.
    if (this.times.size === 0 || this.#firesAt === Infinity) this.#reviewSoon();
    return true;
  }

  keepOnly(isKept: (key: Key) => boolean): void {
    this.times.retain(isKept);
    this.#reviewSoon();
  }

  /** Handles the keys that are due at `now`, earliest first, for one slice of time at most. */
  catchUp(now: number): void {
    const { times } = this;
    const least = this.isBehind ? 0 : KEYS_AT_LEAST;
    this.isBehind = false;
    for (let count = 1; (times.peekScore() ?? Infinity) <= now; count++) {
      if (
        count > least &&
        count % KEYS_BETWEEN_CLOCKS === 0 &&
        performance.now() - now > SLICE_MS
      ) {
        this.isBehind = true;
        this.#reviewSoon();
        return;
      }
      this.#owner.onDue(times.peek() as Key);
    }
  }

  /** While a call waits, the timer keeps Node running. */
  startAwaiting(): void {
    this.#isAwaited = true;
    if (setTimeout !== this.#setTimeout) this.now();
    if (this.#keepsAlive && !this.#isFake) return;
    this.#keepsAlive = true;
    if (this.#timer === undefined || this.#isFake)
      this.#setTimer(this.times.peekScore() ?? Infinity);
    else (this.#timer as Timer).ref?.();
  }

  stopAwaiting(): void {
    this.#isAwaited = false;
    this.#reviewSoon();
  }

  /** Until `resumeTimer`, keys fall due only through `catchUp`. */
  suspendTimer(): void {
    this.#isSuspended = true;
    this.#stopTimer();
  }

  resumeTimer(): void {
    this.#isSuspended = false;
    if (this.times.size > 0) this.#setTimer(this.times.peekScore() as number);
  }

  #stopTimer(): void {
    // A browser refuses to have it called as a method.
    const clear = this.#clearTimeout;
    if (this.#timer !== undefined) clear(this.#timer);
  }

  #followClock(now: number): void {
    // sinon also fakes `now` on the clock that it replaces, so that one may have been set back too.
    const reading = performance === this.#clock ? now : this.#clock.now();
    const before = Math.max(this.#lastReading, reading);
    if (before !== now) this.times.rescore((_key, time) => time - before + now);
    this.#stopTimer();
    this.#timer = undefined;
    this.#firesAt = Infinity;
    this.#clock = performance;
    this.#setTimeout = setTimeout;
    this.#clearTimeout = clearTimeout;
    this.#isFake = isFake(setTimeout);
    this.#lastReading = now;
    this.#keepsAlive = this.#isAwaited;
    if (this.times.size > 0 || this.#isAwaited) this.#setTimer(this.times.peekScore() ?? Infinity);
  }

  /**
   * Has the timer fire soon, and so be set anew or dropped. Doing that here would be wasteful:
   * another wait or key tends to follow, and setting a timer costs more than handing an entry to a
   * consumer.
   */
  #reviewSoon(): void {
    if (setTimeout !== this.#setTimeout) this.now();
    if (this.#firesAt !== -Infinity) this.#setTimer(-Infinity);
  }

  #setTimer(time: number): void {
    // While the timer's callback runs, it is left to `#fire` to set the next one.
    if (this.#isFiring || this.#isSuspended) return;
    const delayMs = Math.min(Math.max(Math.ceil(time - performance.now()), 0), LONGEST_TIMER_MS);
    this.#stopTimer();
    this.#timer = undefined;
    this.#firesAt = time;
    // A fake timer keeps nothing running, and a test that runs all its timers would never finish.
    if (time === Infinity && this.#isFake) return;
    const set = this.#setTimeout;
    this.#timer = set(() => this.#fire(), delayMs);
    if (!this.#keepsAlive) (this.#timer as Timer).unref?.();
  }

  #fire(): void {
    this.#isFiring = true;
    this.now();
    const next = this.#owner.onTimer() ? this.times.peekScore() : undefined;
    this.#isFiring = false;
    this.#timer = undefined;
    this.#firesAt = Infinity;
    this.#keepsAlive = this.#isAwaited;
    if (next !== undefined || this.#isAwaited) this.#setTimer(next ?? Infinity);
  }
}
