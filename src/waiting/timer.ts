/** The longest delay that `setTimeout` accepts. With a longer one, it fires at once. */
export const LONGEST_TIMER_MS: number = 2 ** 31 - 1;

/** Calls `onTime` once the delay has passed, and gives a function that cancels that. */
export type StartTimer = (delayMs: number, onTime: () => void) => () => void;

/** The fake timer functions of sinon, Vitest and Jest all have a `clock` property. */
export function isFake(timerFunction: object): boolean {
  return "clock" in timerFunction;
}

/** A `setTimeout` for any delay, that never fires early. An endless one only keeps Node running. */
export function startTimer(delayMs: number, onTime: () => void): () => void {
  // It stays with the clock that it began on, since a test may swap that meanwhile.
  const [set, clear, clock] = [setTimeout, clearTimeout, performance];
  // Set no endless fake timer, or a test that runs all its timers would never finish.
  if (delayMs === Infinity && isFake(set)) return () => {};
  const deadline = clock.now() + delayMs;
  const start = (ms: number): ReturnType<typeof setTimeout> =>
    set(check, Math.min(ms, LONGEST_TIMER_MS));
  const check = (): void => {
    const left = deadline - clock.now();
    if (left > 0) timer = start(left);
    else onTime();
  };
  let timer = start(delayMs);
  return () => clear(timer);
}
