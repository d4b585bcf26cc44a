import type { FrameOrder, FrameResult, Setup } from "./runner.ts";

/** A `Runner` in a worker of its own, where the browser compiles the scene for that queue alone. */
export class WorkerRunner {
  readonly ready: Promise<unknown>;
  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

  constructor(setup: Setup) {
    this.ready = this.ask(setup);
  }

  runFrame(order: FrameOrder): Promise<FrameResult> {
    return this.ask(order);
  }

  /** An answer that is still awaited never comes. */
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
