import { createEntrants, type Entrant } from "./entrants.ts";
import type { Workload } from "./workload.ts";

/** A queue, with what it found and how long that took. */
export interface Runner extends Entrant {
  readonly results: number[];
  milliseconds: number;
}

/** Runs every search with every queue. */
export function race(workload: Workload, onProgress: (done: number) => void): Runner[] {
  const runners = createEntrants(workload).map(
    (entrant): Runner => ({ ...entrant, results: [], milliseconds: 0 }),
  );
  // An untimed warm-up, so that no queue's time includes compilation or its first growth.
  for (const { queue } of runners) workload.searches[workload.searches.length - 1](queue);

  workload.searches.forEach((search, index) => {
    // The queues take turns to go first, so that cold caches and other load affect all alike.
    for (let turn = 0; turn < runners.length; turn++) {
      const runner = runners[(index + turn) % runners.length];
      const start = performance.now();
      runner.results.push(search(runner.queue));
      runner.milliseconds += performance.now() - start;
    }
    onProgress(index + 1);
  });
  return runners;
}
