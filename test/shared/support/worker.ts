import { SharedQueue } from "../../../src/shared/index.ts";
import { JOBS } from "./jobs.ts";

const port = globalThis.process?.getBuiltinModule("node:worker_threads").parentPort ?? globalThis;
const say = (message) => port.postMessage(message);
const attach = (handle) => SharedQueue.attach(handle);

port.addEventListener("message", async ({ data: { job, handle, args } }) => {
  try {
    say(await JOBS[job](attach(handle), args, say, attach));
  } catch (error) {
    say({ failure: { name: error.name, message: error.message } });
  }
});
