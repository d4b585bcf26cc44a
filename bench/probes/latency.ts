import { GCProfiler } from "node:v8";
import { ensure, mapValues } from "../suite.ts";
import { makeScores } from "../workloads/inputs.ts";
import { type Figures, type Probe, quantile, SIZE, SIZE_LABEL } from "./probe.ts";
import { type Queue, RESERVED } from "./queues.ts";

const HOLDS = 10_000_000;
/** Small enough that the times stay below 2 ** 30. */
const STEP_RANGE = 2 ** 26;

/** Times every pop and push of a hold. Reading the clock allocates, so GCs are counted apart. */
function latency(queue: Queue): Figures {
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
  const at = (fraction: number): number => quantile(samples, fraction) * 1e6;
  return {
    p50: at(0.5),
    p99: at(0.99),
    "p99.9": at(0.999),
    maximum: at(1),
    "first pop": firstPop,
    GCs: collections,
  };
}

export const LATENCY: Probe = {
  id: "latency",
  title:
    "Latency of single calls in ns, clock included: a million entries, ten million pops and pushes",
  scenarios: [
    { label: SIZE_LABEL, contenders: mapValues(RESERVED, (make) => () => latency(make(SIZE))) },
  ],
};
