import type { BrowserPlan } from "../../bench/browser/index.ts";
import { SUITES } from "../../bench/suites/index.ts";

/** The suites of the project's benchmark that the page offers, with a description for visitors. */
export const WORKLOADS = {
  rescheduling: {
    id: "queue-simulation",
    title: "PriorityQueue: rescheduling",
    meaning:
      "Take the earliest event, schedule it again, and move one other event, as in a simulation of collisions.",
  },
  hold: {
    id: "heap-f64-hold",
    title: "Heap: hold",
    meaning: "Take the earliest event and schedule a later one, so that the queue keeps its size.",
  },
  drain: {
    id: "heap-u32-drain",
    title: "Heap: fill, then drain",
    meaning: "Push entries with random whole-number scores, then pop them all.",
  },
};

export type WorkloadName = keyof typeof WORKLOADS;

/** A quick run leaves out the largest queues, which take most of a full run's time. */
const LENGTHS = {
  quick: { maxSize: 100_000, milliseconds: 50 },
  full: { maxSize: Infinity, milliseconds: 150 },
};

export type Length = keyof typeof LENGTHS;

export function planOf(workload: WorkloadName, length: Length): BrowserPlan {
  const { id, title } = WORKLOADS[workload];
  const { maxSize, milliseconds } = LENGTHS[length];
  const suite = SUITES.find((candidate) => candidate.id === id);
  if (!suite) throw new Error(`the benchmark has no suite "${id}"`);
  const scenarios = suite.scenarios.filter(({ size }) => size <= maxSize);
  return { suite: { ...suite, title, scenarios }, milliseconds };
}
