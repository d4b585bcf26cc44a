// What the shared kernel and its wrapper agree on. Both compilers read this file, so it holds
// nothing but constant enums.

/** Addresses from `Address.Control` on. What changes often has a cache line to itself. */
export const enum Control {
  /** `LockBit`s, under a count of the holders so far. */
  Lock = 64,
  /** Odd while threads sleep until an entry comes. Waking them adds one. */
  Signal = 68,
  Closed = 72,
  /** A double. */
  Updates = 80,

  // The rest is written once, before any other thread has the memory.
  Magic = 128,
  ScoreType = 132,
  MinFirst = 136,
  MaxSize = 140,
  LockTimeoutMs = 144,
  /** A double, from `Date.now()`. */
  Created = 160,
}

export const enum LockBit {
  Held = 1,
  /** A thread sleeps until the lock is free. */
  Contended = 2,
  /** A thread gave up on this holder, so the next need not wait as long to learn the same. */
  Stalled = 4,
  /** The unit of the count, which tells a busy lock from one whose holder has stopped. */
  Tick = 8,
}

/** Why a locked call did nothing. It gives these in place of its answer. */
export const enum Refusal {
  /** Another thread has the lock. */
  Busy = -1,
  Closed = -2,
}
