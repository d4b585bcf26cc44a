// A promise that settles with no I/O lets a loop run for ever without a turn of the event loop, so
// that no timer fires and no connection comes back.

import { isFake } from "./timer.ts";

type Schedule = (callback: () => void) => unknown;

/** As they were at the start, before a test could fake them. */
const { setImmediate: immediate, setTimeout: timeout } = globalThis as {
  setImmediate?: Schedule;
  setTimeout?: Schedule;
};

/** Calls back on a later turn of the real event loop. Gives `false` if there is no way to. */
export function onNextTurn(callback: () => void): boolean {
  if (immediate !== undefined && isNodesOwn(immediate)) immediate(callback);
  else if (typeof MessageChannel === "function") sendMessage(callback);
  else if (timeout !== undefined && !isFake(timeout)) timeout(callback);
  else return false;
  return true;
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (!onNextTurn(resolve)) resolve();
  });
}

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

/**
 * The mock of `node:test` has no `clock` property for `isFake` to find, but it lacks this symbol.
 */
function isNodesOwn(schedule: Schedule): boolean {
  return Symbol.for("nodejs.util.promisify.custom") in schedule && !isFake(schedule);
}

/** Unlike a timer, a message is not slowed in a hidden tab. */
function sendMessage(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}
