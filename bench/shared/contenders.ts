import { once } from "node:events";
import { MessageChannel, Worker } from "node:worker_threads";
import { PriorityQueue } from "wasm-pqueue";
import { SharedQueue } from "wasm-pqueue/shared";
import { ITEM_LIMIT, packedItem, packedScore } from "./messages.ts";
import type { Access } from "./worker.ts";
import { checkAnswer, fill, type Queue, runSteps, type Shape } from "./workload.ts";

const WORKERS = 2;
const WARM_UP_RUNS = 5;

/** Runs the steps for a range of items, and gives the checksum of what was popped. */
type Run = (from: number, to: number) => number | Promise<number>;

/** Gives the nanoseconds for one step. */
async function time(queue: Queue, { size, steps }: Shape, run: Run): Promise<number> {
  fill(queue, size);
  let next = size;
  let sum = 0;
  const advance = async (count: number): Promise<void> => {
    sum = (sum + (await run(next, next + count))) | 0;
    next += count;
  };
  for (let warmUp = 0; warmUp < WARM_UP_RUNS; warmUp++) await advance(Math.ceil(steps / 25) * 2);
  const start = performance.now();
  await advance(steps);
  const elapsed = performance.now() - start;
  checkAnswer(queue, sum, next);
  return (elapsed * 1e6) / steps;
}

function timeAlone(queue: Queue, shape: Shape): Promise<number> {
  return time(queue, shape, (from, to) => runSteps(queue, from, to));
}

async function timeWorkers(queue: Queue, shape: Shape, access: () => Access): Promise<number> {
  const workers = Array.from({ length: WORKERS }, () => startWorker(access()));
  try {
    return await time(queue, shape, async (from, to) => {
      const bound = (index: number): number => from + Math.round(((to - from) * index) / WORKERS);
      const sums = await Promise.all(
        workers.map((worker, index) => {
          worker.postMessage([bound(index), bound(index + 1)]);
          return once(worker, "message");
        }),
      );
      return sums.reduce((total, [sum]) => (total + sum) | 0, 0);
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

/** The main thread owns the queue, and does nothing but answer. */
function timeOwner(shape: Shape, inFlight: number): Promise<number> {
  if (shape.size + 2 * shape.steps > ITEM_LIMIT) throw new RangeError("Too many items to pack");
  const queue = newLocal(shape);
  return timeWorkers(queue, shape, () => {
    const { port1, port2 } = new MessageChannel();
    port1.on("message", (packed: number | null) => {
      if (packed === null) port1.postMessage(queue.pop());
      else queue.push(packedItem(packed), packedScore(packed));
    });
    return { port: port2, inFlight };
  });
}

/** tsx does not reach into workers by itself. */
function startWorker(workerData: Access): Worker {
  const url = JSON.stringify(new URL("./worker.ts", import.meta.url));
  const tsx = JSON.stringify(import.meta.resolve("tsx/esm/api"));
  const source = `import(${tsx}).then(({ register }) => (register(), import(${url})))`;
  const transferList = "port" in workerData ? [workerData.port] : [];
  return new Worker(source, { eval: true, execArgv: [], workerData, transferList });
}

function newLocal({ size, scores }: Shape): Queue {
  return new PriorityQueue({ items: "u32", scores, capacity: size + WORKERS });
}

function newShared({ size, scores }: Shape): SharedQueue {
  return new SharedQueue({ scores, maxSize: size + WORKERS });
}

export interface Contender {
  label: string;
  threads: string;
  /** Slow contenders run fewer steps, so that each run takes about as long. */
  steps: number;
  measure(shape: Shape): Promise<number>;
}

export const CONTENDERS = {
  local: {
    label: "`PriorityQueue`",
    threads: "one",
    steps: 4_000_000,
    measure: (shape) => timeAlone(newLocal(shape), shape),
  },
  uncontended: {
    label: "`SharedQueue`",
    threads: "one",
    steps: 4_000_000,
    measure: (shape) => timeAlone(newShared(shape), shape),
  },
  contended: {
    label: "`SharedQueue`",
    threads: "two workers",
    steps: 2_000_000,
    measure(shape) {
      const queue = newShared(shape);
      return timeWorkers(queue, shape, () => ({ handle: queue.handle }));
    },
  },
  messages: {
    label: "`postMessage`, each pop awaited",
    threads: "two workers and an owner",
    steps: 40_000,
    measure: (shape) => timeOwner(shape, 1),
  },
  pipelined: {
    label: "`postMessage`, 64 pops in flight",
    threads: "two workers and an owner",
    steps: 100_000,
    measure: (shape) => timeOwner(shape, 64),
  },
} satisfies Record<string, Contender>;

export type ContenderName = keyof typeof CONTENDERS;
