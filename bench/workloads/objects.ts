import type { JobHeap } from "../contenders/everyday.ts";
import type { BareHeap, Job } from "../contenders/heaps.ts";
import type { Trial } from "../suite.ts";
import { checkDrained, makeScores, repeatsFor } from "./inputs.ts";

/** Pushes `size` objects and pops them all. `heapFor` is asked once for each fill. */
function fillThenDrainJobs<Heap extends BareHeap<Job>>(
  heapFor: () => Heap,
  push: (heap: Heap, job: Job) => unknown,
  size: number,
  sign: number,
): Trial {
  const units = size * repeatsFor(size);
  const scores = makeScores("f64", units);
  const jobs = Array.from(
    scores,
    (score, index): Job => ({ id: index % size, score: score * sign }),
  );
  const popped = jobs.slice();
  const once = (heap: Heap, start: number): void => {
    for (let index = start; index < start + size; index++) push(heap, jobs[index]);
    for (let index = start; index < start + size; index++) popped[index] = heap.pop() as Job;
  };
  return {
    units,
    run(): void {
      for (let start = 0; start < units; start += size) once(heapFor(), start);
    },
    check(): void {
      const ids = popped.map((job) => job.id);
      checkDrained(ids, size, (id, repeat) => scores[repeat * size + id]);
    },
  };
}

/** Each push gives the score. `sign` is -1 for a heap that pops the highest first. */
export function objectsWithScores(heap: BareHeap<Job>, size: number, sign: number): Trial {
  return fillThenDrainJobs(
    () => heap,
    (into, job) => into.push(job, job.score),
    size,
    sign,
  );
}

/** Each push gives the object alone. */
export function objectsAlone(heapFor: () => JobHeap, size: number): Trial {
  return fillThenDrainJobs(heapFor, (into, job) => into.push(job), size, 1);
}
