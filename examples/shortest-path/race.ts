import { Heap, PriorityQueue } from "wasm-pqueue";
import type { Frontier } from "./frontier.ts";
import type { Workload } from "./workload.ts";

/** One class on one engine, with what it found and how long that took. */
export interface Runner {
  readonly className: string;
  readonly queue: Frontier & { readonly engine: string };
  readonly results: number[];
  milliseconds: number;
}

/** Runs every search with both classes on both engines; on JS alone where WASM cannot start. */
export function race(workload: Workload, onProgress: (done: number) => void): Runner[] {
  const runners = createRunners(workload.scores);
  // Untimed, so that nobody pays for compiling the search or for growing a queue from nothing.
  for (const { queue } of runners) workload.searches[workload.searches.length - 1](queue);

  workload.searches.forEach((search, index) => {
    // Taking turns to go first shares out cold caches and the machine's other load.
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

function createRunners(scores: Workload["scores"]): Runner[] {
  const runners: Runner[] = [];
  for (const engine of ["auto", "js"] as const) {
    const options = { order: "min", items: "u32", scores, engine } as const;
    const queues = { Heap: new Heap(options), PriorityQueue: new PriorityQueue(options) };
    for (const [className, queue] of Object.entries(queues)) {
      runners.push({ className, queue, results: [], milliseconds: 0 });
    }
    if (queues.Heap.engine === "js") break;
  }
  return runners;
}
