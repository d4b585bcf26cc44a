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

/** The mock of `node:test` has no clock to be known by, but lacks this symbol. */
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
