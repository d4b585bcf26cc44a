// A promise that settles with no I/O lets a retry loop run for ever without a turn of the event loop,
// so that no timer fires and no connection comes back.
import { setImmediate } from "node:timers/promises";

/** Kept from the start, so that a refusal does not wait for the clock of a test's fake timers. */
const nextTurn = setImmediate;

export async function rejectNextTurn(error: unknown): Promise<never> {
  await nextTurn();
  throw error;
}

/** Makes a call at once. What it throws before it has a promise becomes a rejection in the next turn. */
export function refusingLater<Result>(call: () => Promise<Result>): Promise<Result> {
  try {
    return call();
  } catch (error) {
    return rejectNextTurn(error);
  }
}
