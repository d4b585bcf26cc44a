import { workerData } from "node:worker_threads";
import { SharedQueue, type SharedQueueHandle } from "wasm-pqueue/shared";
import { BLOCK, countPrimes } from "./primes.ts";

export interface Setup {
  jobs: SharedQueueHandle;
  results: SharedQueueHandle;
  below: number;
}

const setup: Setup = workerData;
const jobs = SharedQueue.attach(setup.jobs);
const results = SharedQueue.attach(setup.results);

// This sleeps while there is no job, and ends once the queue is closed and empty.
for (let job = jobs.popWait(); job !== undefined; job = jobs.popWait()) {
  const [block] = job;
  results.push(block, countPrimes(block * BLOCK, Math.min((block + 1) * BLOCK, setup.below)));
}
