import { measure } from "../measure.ts";
import type { Job, Outcome } from "./in-worker.ts";

async function readData(name: string): Promise<string | undefined> {
  const response = await fetch(`/data/${name}`);
  return response.ok ? response.text() : undefined;
}

self.onmessage = ({ data }: MessageEvent<Job>): void => {
  measure(data.cell, data.milliseconds, readData)
    .then((cost): Outcome => ({ cost }))
    .catch((error): Outcome => ({ error: `${error}` }))
    .then((outcome) => self.postMessage(outcome));
};
