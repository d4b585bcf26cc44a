// Calls that take the lock, do their work and release it, all in one crossing from JS. Those named
// `held` are for a caller that has the lock already.

import { Control, Outcome, Replace } from "../../src/shared/abi";
import { Lock } from "../lock";
import { heldFind, heldFirst, heldSize, heldWrite } from "../shared-tree";

export * from "../shared-tree";

let firstOutcome: Outcome = 0;

export function lockedWrite(item: u32, key: f64, odd: i32, replace: Replace): Outcome {
  if (!Lock.tryAcquire()) return Outcome.Busy;
  const outcome = load<i32>(Control.Closed) ? Outcome.Closed : heldWrite(item, key, odd, replace);
  Lock.release();
  return outcome;
}

export function lockedFind(item: u32, remove: bool): Outcome {
  if (!Lock.tryAcquire()) return Outcome.Busy;
  const isFound = heldFind(item, remove);
  Lock.release();
  return isFound ? Outcome.Found : Outcome.Absent;
}

/** The first item, or -1. That is an item too, so `lastFirstOutcome` says what it means. */
export function lockedFirst(remove: bool): i32 {
  firstOutcome = Outcome.Busy;
  if (!Lock.tryAcquire()) return -1;
  firstOutcome = heldSize() ? Outcome.Found : Outcome.Absent;
  const item = firstOutcome === Outcome.Found ? heldFirst(remove) : -1;
  Lock.release();
  return item;
}

export function lockedSize(): i32 {
  if (!Lock.tryAcquire()) return Outcome.Busy;
  const size = heldSize();
  Lock.release();
  return size;
}

export function lastFirstOutcome(): Outcome {
  return firstOutcome;
}

export function tryLock(): bool {
  return Lock.tryAcquire();
}

export function unlock(): void {
  Lock.release();
}
