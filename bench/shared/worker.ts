// One of the two workers. For each `[from, to]` it is sent, it runs those steps and sends back
// their checksum.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { SharedQueue, type SharedQueueHandle } from "wasm-pqueue/shared";
import { packEntry } from "./messages.ts";
import { mark, runSteps, scoreOf } from "./workload.ts";

/** `inFlight` is how many pops may await their answers at once. */
export type Access = { handle: SharedQueueHandle } | { port: MessagePort; inFlight: number };

/**
 * The cheapest protocol with one item a call: a push is one number and needs no answer, a pop is
 * `null`, and the answer is one number. There are no promises, ids or objects.
 */
function runByMessage(
  port: MessagePort,
  inFlight: number,
  from: number,
  to: number,
): Promise<number> {
  return new Promise((resolve) => {
    let next = from;
    let unanswered = to - from;
    let sum = 0;
    const step = (): void => {
      port.postMessage(packEntry(next, scoreOf(next++)));
      port.postMessage(null);
    };
    const onAnswer = (item: number): void => {
      sum = (sum + mark(item)) | 0;
      if (next < to) step();
      if (--unanswered > 0) return;
      port.off("message", onAnswer);
      resolve(sum);
    };
    port.on("message", onAnswer);
    while (next < Math.min(to, from + inFlight)) step();
  });
}

const access: Access = workerData;
const parent = parentPort as MessagePort;
if ("handle" in access) {
  const queue = SharedQueue.attach(access.handle);
  parent.on("message", ([from, to]: number[]) => parent.postMessage(runSteps(queue, from, to)));
} else {
  parent.on("message", async ([from, to]: number[]) => {
    parent.postMessage(await runByMessage(access.port, access.inFlight, from, to));
  });
}
