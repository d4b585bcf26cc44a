import type { FrameOrder, FrameResult, Setup } from "./runner.ts";

/** A `Runner` in its own worker, so that the browser optimises the scene's code for one queue. */
export class WorkerRunner {
  readonly ready: Promise<unknown>;
  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

  constructor(setup: Setup) {
    this.ready = this.ask(setup);
  }

  runFrame(order: FrameOrder): Promise<FrameResult> {
    return this.ask(order);
  }

  /** Ends the worker. A promise that still waits for its answer never settles. */
  close(): void {
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
  }

  private ask<Answer>(message: Setup | FrameOrder): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.worker.onmessage = ({ data }): void => resolve(data);
      this.worker.onerror = ({ message }): void =>
        reject(new Error(message ?? "The worker did not load"));
      this.worker.postMessage(message);
    });
  }
}
