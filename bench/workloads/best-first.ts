import type { SearchHeap } from "../contenders/everyday.ts";
import { ensure, type Trial } from "../suite.ts";
import { makeScores, repeatsFor } from "./inputs.ts";

/** The children of a node, as in a spatial index. */
const BURST = 16;

/**
 * Searches of `size` pushes each: push a burst of children, pop the best entry, and in the end
 * abandon the rest. A child costs its parent's score and a step, which is often small, so many land
 * near the front. `emptyHeap` is asked once for each search.
 */
export function bestFirst(emptyHeap: () => SearchHeap, size: number): Trial {
  const units = size * repeatsFor(size);
  const steps = makeScores("f64", units, 1).map((random) => random * random);
  const scores = new Float64Array(size);
  const popped = new Float64Array(units / BURST);
  const search = (heap: SearchHeap, start: number): void => {
    let parent = 0;
    for (let first = 0; first < size; first += BURST) {
      for (let id = first; id < first + BURST; id++) {
        scores[id] = parent + steps[start + id];
        heap.push(id, scores[id]);
      }
      parent = scores[heap.pop() as number];
      popped[(start + first) / BURST] = parent;
    }
  };
  return {
    units,
    run(): void {
      for (let start = 0; start < units; start += size) search(emptyHeap(), start);
    },
    check(): void {
      for (let start = 0; start < units; start += size) {
        const open: number[] = [];
        let parent = 0;
        for (let first = start; first < start + size; first += BURST) {
          for (const step of steps.subarray(first, first + BURST)) open.push(parent + step);
          parent = Math.min(...open);
          open.splice(open.indexOf(parent), 1);
          ensure(popped[first / BURST] === parent, "the best open entry");
        }
      }
    },
  };
}
