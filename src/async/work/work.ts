import { badArgument, checkFunction } from "../../api/errors.ts";
import { pacer } from "../../waiting/pacer.ts";
import { resolveWorkOptions } from "./settings.ts";
import type { Job, WorkOptions, WorkQueue } from "./types.ts";
import { Worker } from "./worker.ts";

/**
 * Runs `handler` on each job of an `AsyncQueue`, a `connect()` client or a `RedisQueue`. A handler
 * that returns acknowledges its job, and one that throws releases it for another try.
 *
 * It waits out an outage, and rejects on an error that no retry can mend. It resolves once `signal`
 * has aborted or the queue is closed, and the running jobs are settled.
 *
 * @example
 * await work(jobs, ({ item, signal }) => resize(item, signal), { concurrency: 8 });
 */
export function work<Item, Score>(
  queue: WorkQueue<Item, Score>,
  handler: (job: Job<Item, Score>) => unknown,
  options: WorkOptions<Item, Score> = {},
): Promise<void> {
  try {
    if (typeof queue?.lease !== "function") {
      throw badArgument("queue", queue, "an AsyncQueue, a connect() client or a RedisQueue");
    }
    checkFunction("handler", handler);
    return new Worker(queue, handler, resolveWorkOptions(options)).run();
  } catch (error) {
    return pacer.reject(error);
  }
}
