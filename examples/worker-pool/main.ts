// Counts primes on a pool of workers, which take jobs from one queue and answer in another.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { SharedQueue } from "wasm-pqueue/shared";
import { BLOCK } from "./primes.ts";
import type { Setup } from "./worker.ts";

function readFlags(): { below: number; workers: number } {
  const integer = (flag: string, text: string, most: number): number => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new RangeError(`--${flag} must be an integer from 1 to ${most}, but is ${text}`);
  };
  try {
    const { values } = parseArgs({
      options: {
        below: { type: "string", default: "5000000" },
        workers: { type: "string", default: `${Math.min(availableParallelism(), 8)}` },
      },
    });
    return {
      below: integer("below", values.below, 2 ** 32),
      workers: integer("workers", values.workers, 64),
    };
  } catch (error) {
    console.error((error as Error).message);
    process.exit(2);
  }
}

/** A worker must register tsx to load TypeScript. Compiled code needs only `new Worker(url)`. */
function startWorker(workerData: Setup): Worker {
  const url = JSON.stringify(new URL("./worker.ts", import.meta.url));
  const tsx = JSON.stringify(import.meta.resolve("tsx/esm/api"));
  const source = `import(${tsx}).then(({ register }) => (register(), import(${url})))`;
  return new Worker(source, { eval: true, execArgv: [], workerData });
}

const { below, workers } = readFlags();
const blocks = Math.ceil(below / BLOCK);
const jobs = new SharedQueue({ maxSize: blocks, scores: "u32" });
const results = new SharedQueue({ maxSize: blocks, scores: "u32" });

const pool = Array.from({ length: workers }, () =>
  startWorker({ jobs: jobs.handle, results: results.handle, below }),
);
// The costliest jobs go first, so that no worker is left alone with a long one at the end.
for (let block = 0; block < blocks; block++) jobs.push(block, Math.round(Math.sqrt(block * BLOCK)));
jobs.close();
const finished = Promise.all(pool.map((worker) => once(worker, "exit"))).finally(() =>
  results.close(),
);

let primes = 0;
for (let result = await results.popAsync(); result; result = await results.popAsync()) {
  primes += result[1];
}
await finished;

const format = (number: number): string => number.toLocaleString("en-US");
console.log(`There are ${format(primes)} primes below ${format(below)}.`);
console.log(`Workers: ${workers}. Jobs: ${format(blocks)}.`);
