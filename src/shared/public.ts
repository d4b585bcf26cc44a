import type { Lenient } from "../api/lenient.ts";
import type { SharedQueueHandle } from "./memory.ts";
import type { SharedQueueOptions } from "./options.ts";
import { SharedQueue as SharedQueueClass } from "./shared-queue.ts";

type Options = Lenient<SharedQueueOptions> & Pick<SharedQueueOptions, "maxSize">;

/** The overloads make types follow the options. */
export interface SharedQueueConstructor {
  new (options: Options & { scores: "i64" }): SharedQueue<bigint>;
  new (options: Options & { scores?: "f64" | "u32" | undefined }): SharedQueue<number>;
  new (options: Options): SharedQueue<number | bigint>;
  // `ConstructorParameters` reads the last overload.
  new (options: SharedQueueOptions): SharedQueue<number | bigint>;

  readonly prototype: SharedQueue<number | bigint>;

  /** Opens, on this thread, the queue that `handle` came from. Nothing is copied or changed. */
  attach<Score extends number | bigint = number>(
    handle: SharedQueueHandle<Score>,
  ): SharedQueue<Score>;
}

/**
 * A priority queue of u32 items that many threads use at once. It holds each item once, the
 * highest score is first unless `order` is `"min"`, ties are first in, first out, and every call
 * is atomic.
 *
 * @example
 * const jobs = new SharedQueue({ maxSize: 1000 });
 * new Worker(url, { workerData: jobs.handle }); // there: SharedQueue.attach(workerData).popWait()
 * jobs.push(7, 100);
 */
export const SharedQueue = SharedQueueClass as unknown as SharedQueueConstructor;
export interface SharedQueue<Score extends number | bigint = number>
  extends SharedQueueClass<Score> {}
