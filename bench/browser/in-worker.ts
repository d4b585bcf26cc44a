import type { Cell } from "../suite.ts";

export interface Job {
  readonly cell: Cell;
  readonly milliseconds: number;
}

export type Outcome = { cost: number } | { error: string };

/** Has a fresh worker measure one cell, and ends it. */
export function measureIn(worker: Worker, job: Job, signal?: AbortSignal): Promise<number> {
  let onAbort = (): void => {};
  return new Promise<number>((resolve, reject) => {
    signal?.throwIfAborted();
    onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", onAbort);
    worker.onerror = (event): void => reject(new Error(event.message ?? "The worker did not load"));
    worker.onmessage = ({ data }: MessageEvent<Outcome>): void => {
      if ("cost" in data) resolve(data.cost);
      else reject(new Error(data.error));
    };
    worker.postMessage(job);
  }).finally(() => {
    signal?.removeEventListener("abort", onAbort);
    worker.terminate();
  });
}
