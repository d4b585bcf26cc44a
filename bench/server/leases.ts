// Jobs that are leased and acknowledged through our own clients, by a hand-written loop or by `work`.
import { work } from "wasm-pqueue/async";
import type { RemoteJobQueue } from "wasm-pqueue/net";
import { ensure } from "../suite.ts";

const LEASE_MS = 60_000;

/** Takes `jobs` jobs, `loops` at a time, and tells `onJob` of each. */
type Consumer = (
  queue: RemoteJobQueue,
  jobs: number,
  loops: number,
  onJob: (item: string) => void,
) => Promise<unknown>;

export const byHand: Consumer = (queue, _jobs, loops, onJob) => {
  const loop = async (): Promise<void> => {
    for (;;) {
      const lease = await queue.lease({ leaseMs: LEASE_MS, timeoutMs: 0 });
      if (lease === undefined) return;
      onJob(lease.item);
      ensure(await lease.ack(), "each job acknowledged");
    }
  };
  return Promise.all(Array.from({ length: loops }, loop));
};

export const byWork: Consumer = (queue, jobs, concurrency, onJob) => {
  const stop = new AbortController();
  let left = jobs;
  const handler = async ({ item }: { item: string }): Promise<void> => {
    onJob(item);
    if (--left === 0) stop.abort();
  };
  const onError = (error: unknown): never => {
    throw error;
  };
  return work(queue, handler, { concurrency, leaseMs: LEASE_MS, onError, signal: stop.signal });
};

/** Gives jobs a second. The loops share the one queue object. */
export async function leaseAndAck(
  queue: RemoteJobQueue,
  jobs: number,
  loops: number,
  consume: Consumer,
): Promise<number> {
  await Promise.all(Array.from({ length: jobs }, (_hole, id) => queue.push(`job-${id}`, id % 10)));
  const done = new Set<string>();
  const start = performance.now();
  await consume(queue, jobs, loops, (item) => {
    ensure(!done.has(item), "each job once");
    done.add(item);
  });
  const seconds = (performance.now() - start) / 1000;
  ensure(done.size === jobs, "every job");
  return jobs / seconds;
}
