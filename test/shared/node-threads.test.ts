import { spawnSync } from "node:child_process";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { bundle } from "./support/bundle.ts";
import { runScenario } from "./support/scenarios.ts";
import { threadSuite } from "./support/thread-suite.ts";

const workerSource = await bundle("worker.ts", "iife");
const library = await bundle("../../../src/shared/index.ts", "iife");

function spawn(onMessage) {
  const worker = new Worker(workerSource, { eval: true }).on("message", onMessage);
  return { post: (message) => worker.postMessage(message), terminate: () => worker.terminate() };
}

const run = (name, argument) => runScenario(spawn, name, argument);

/** Runs a program that has an empty `queue`, until it exits by itself. */
function runProgram(body) {
  const input = `${library}; const queue = new bundled.SharedQueue({ maxSize: 1 }); ${body}`;
  const { status, stdout } = spawnSync(process.execPath, { input, timeout: 60_000 });
  return { status, output: `${stdout}`.trim() };
}

threadSuite(run);

test("popAsync works with neither Atomics.waitAsync nor Web Workers", async () => {
  const { returned } = await run("pingPong", { rounds: 100, withoutWaitAsync: true });
  expect(returned).toBe(100);
});

test("Node's main thread may use popWait", async () => {
  expect(await run("popWaitHere")).toBeUndefined();
});

test("a pending popAsync keeps Node alive, and a settled one does not", () => {
  const program = `queue.popAsync().then(console.log);
    setTimeout(() => queue.push(7, 1), 200).unref();`;
  expect(runProgram(program)).toEqual({ status: 0, output: "[ 7, 1 ]" });
});

test("Node exits after an abort, a time-out and a dispose", () => {
  const program = `Promise.allSettled([
      queue.popAsync({ signal: AbortSignal.timeout(10) }),
      queue.popAsync({ timeoutMs: 100 }).finally(() => queue.dispose()),
      queue.popAsync(),
    ]).then((all) => console.log(all.map(({ reason }) => reason?.name ?? "none").join()));`;
  expect(runProgram(program)).toEqual({ status: 0, output: "TimeoutError,none,TypeError" });
});
