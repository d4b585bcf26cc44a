import { seededRandom } from "../../examples/random.ts";
import type { Workload } from "./program.ts";

/** What we use of fake-timers. */
interface Clock {
  setTimeout(run: () => void, delay: number): unknown;
  setInterval(run: () => void, period: number): unknown;
  clearTimeout(timer: unknown): void;
  tick(milliseconds: number): void;
}

const CONNECTIONS = 3000;
const SECONDS = 20;
const DEADLINE_MS = 1000;
const IDLE_MS = 20_000;

/** Gives a hash of the order in which the timers ran. */
function serve(clock: Clock, seed: number): number {
  const random = seededRandom(seed);
  const after = (meanMs: number, run: () => void): unknown =>
    clock.setTimeout(run, -meanMs * Math.log(1 - random()));
  let hash = 0;
  function connect(id: number): void {
    let idleTimer: unknown;
    function record(): void {
      hash = (Math.imul(hash, 33) ^ id) | 0;
    }
    function ask(): void {
      const deadline = clock.setTimeout(record, DEADLINE_MS);
      after(200, () => {
        record();
        clock.clearTimeout(deadline);
        clock.clearTimeout(idleTimer);
        idleTimer = clock.setTimeout(record, IDLE_MS);
        after(8000, ask);
      });
    }
    clock.setInterval(record, 5000 + Math.floor(random() * 10_000));
    after(8000, ask);
  }
  for (let id = 0; id < CONNECTIONS; id++) connect(id);
  for (let second = 0; second < SECONDS; second++) clock.tick(1000);
  return hash;
}

/** A server's timers on a fake clock: heartbeats, and deadlines that are mostly cancelled. */
export function serverTimers({
  default: library,
}: {
  default: { createClock(now: number): Clock };
}): Workload<number, number> {
  return {
    queries: [1],
    ask: (seed) => serve(library.createClock(Date.UTC(2025, 0)), seed),
    answer: (hash) => hash,
  };
}
