/** Many times what may pass before a turn of the event loop. A starved timer then fails its test. */
const MOST_ROUNDS = 500_000;

/** Awaits `round` in a loop until a timer has run. Gives `Infinity` if none ever does. */
export async function roundsUntilTimer(round: () => unknown): Promise<number> {
  let hasRun = false;
  setTimeout(() => {
    hasRun = true;
  }, 10);
  for (let rounds = 0; rounds < MOST_ROUNDS; rounds++) {
    if (hasRun) return rounds;
    await round();
  }
  return Infinity;
}
