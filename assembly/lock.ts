// The half of the lock that never waits. src/shared/lock.ts has the other half.
//
// After the mutex in Ulrich Drepper's "Futexes Are Tricky", except that a release wakes every
// sleeper: one woken alone might be terminated before it passes the turn on.

import { Control, LockBit } from "../src/shared/abi";

export class Lock {
  @inline static tryAcquire(): bool {
    const free = atomic.load<i32>(Control.Lock) & -LockBit.Tick;
    return atomic.cmpxchg<i32>(Control.Lock, free, free | LockBit.Held) === free;
  }

  /** Also wakes those who wait for an entry, once there is one or none can come. */
  @inline static release(size: u32): void {
    const signal = atomic.load<i32>(Control.Signal);
    const hasNews = (signal & 1) !== 0 && (size | load<i32>(Control.Closed)) !== 0;
    if (hasNews) atomic.store<i32>(Control.Signal, signal + 1);
    const next = (atomic.load<i32>(Control.Lock) & -LockBit.Tick) + LockBit.Tick;
    if (atomic.xchg<i32>(Control.Lock, next) & LockBit.Contended) atomic.notify(Control.Lock, -1);
    if (hasNews) atomic.notify(Control.Signal, -1);
  }
}
