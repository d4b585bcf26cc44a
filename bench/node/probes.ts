// Measurements that are not a mean time, and that only Node can take.

import { GCProfiler } from "node:v8";
import { HEAPS, type PlainHeap } from "../contenders/heaps.ts";
import { KEYED } from "../contenders/keyed.ts";
import { ensure, mapValues, OURS } from "../suite.ts";
import { makeScores } from "../workloads/inputs.ts";

export interface Probe {
  readonly id: string;
  readonly title: string;
  readonly contenders: Record<string, () => Record<string, number>>;
}

type Queue = Pick<PlainHeap, "push" | "pop" | "peekScore">;

const SIZE = 1_000_000;
const HOLDS = 10_000_000;
/** Small enough that the times stay below 2 ** 30. */
const STEP_RANGE = 2 ** 26;

/** Times every pop and push of a hold. Reading the clock allocates, so GCs are counted apart. */
function latency(queue: Queue): Record<string, number> {
  const steps = makeScores("u32", HOLDS, STEP_RANGE);
  const samples = new Float32Array(2 * HOLDS).fill(0);
  let now = 0;
  const timed = (from: number, to: number): void => {
    for (let index = from; index < to; index++) {
      const start = performance.now();
      const time = queue.peekScore() as number;
      const id = queue.pop() as number;
      const middle = performance.now();
      queue.push(id, time + steps[index]);
      samples[2 * index + 1] = performance.now() - middle;
      samples[2 * index] = middle - start;
      ensure(time >= now, "times in order");
      now = time;
    }
  };
  const untimed = (from: number, to: number): void => {
    for (let index = from; index < to; index++) {
      const time = queue.peekScore() as number;
      queue.push(queue.pop() as number, time + steps[index]);
    }
  };
  const inSlices = (loop: typeof timed, count: number): void => {
    for (let from = 0; from < count; from += 1000) loop(from, from + 1000);
  };
  const startAfresh = (): void => {
    while (queue.pop() !== undefined);
    for (let id = 0; id < SIZE; id++) queue.push(id, steps[HOLDS - 1 - id]);
    now = 0;
  };

  startAfresh();
  inSlices(timed, SIZE);
  inSlices(untimed, SIZE);
  startAfresh();
  globalThis.gc?.();
  const profiler = new GCProfiler();
  profiler.start();
  inSlices(untimed, HOLDS);
  const collections = profiler.stop().statistics.length;
  startAfresh();
  inSlices(timed, HOLDS);
  const firstPop = samples[0] * 1e6;
  samples.sort();
  const at = (quantile: number): number =>
    samples[Math.floor((samples.length - 1) * quantile)] * 1e6;
  return {
    p50: at(0.5),
    p99: at(0.99),
    "p99.9": at(0.999),
    maximum: at(1),
    "first pop": firstPop,
    GCs: collections,
  };
}

/** The rise in the process's peak resident memory over a fill and a drain. */
function peakMemory(make: (size: number) => Queue): Record<string, number> {
  const fillThenDrain = (size: number): void => {
    const queue = make(size);
    for (let id = 0; id < size; id++) queue.push(id, Math.imul(id, 0x9e3779b1) >>> 2);
    let count = 0;
    while (queue.pop() !== undefined) count++;
    ensure(count === size, "every entry");
  };
  // Compiling takes memory too, which is not the queue's.
  const warm = make(1000);
  for (let index = 0; index < 2_000_000; index++) {
    if (index % 2000 < 1000) warm.push(index % 1000, Math.imul(index, 0x9e3779b1) >>> 2);
    else warm.pop();
  }
  const before = process.memoryUsage.rss();
  fillThenDrain(SIZE);
  return { "bytes an entry": (process.resourceUsage().maxRSS * 1024 - before) / SIZE };
}

// The Fibonacci heap would take minutes here, and is far from the best in every other table.
const { [OURS]: ourQueue, "@tyriar/fibonacci-heap": _, ...otherQueues } = KEYED;

const QUEUES: Record<string, (size: number) => Queue> = {
  PriorityQueue: (size) => ourQueue(size, size),
  Heap: (size) => HEAPS[OURS]("u32", size),
  ...mapValues(otherQueues, (make) => (size: number) => make(size, size)),
};

const GROWING: Record<string, () => Queue> = {
  "PriorityQueue, growing": () => ourQueue(0, 0),
  "Heap, growing": () => HEAPS[OURS]("u32"),
};

export const PROBES: readonly Probe[] = [
  {
    id: "latency",
    title:
      "Latency of single calls in ns, clock included: a million entries, ten million pops and pushes",
    contenders: mapValues(QUEUES, (make) => () => latency(make(SIZE))),
  },
  {
    id: "memory",
    title: "Peak memory: a million entries, u32 items and scores",
    contenders: mapValues({ ...GROWING, ...QUEUES }, (make) => () => peakMemory(make)),
  },
];
