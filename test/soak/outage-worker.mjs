// Runs work() until SIGTERM, and must then exit by itself. It prints a line for each event.

import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { createClient } from "redis";
import { work } from "wasm-pqueue/async";
import { connect } from "wasm-pqueue/net";
import { RedisQueue } from "wasm-pqueue/redis";

const { kind, url, port, concurrency, leaseMs } = JSON.parse(process.argv[2]);
const ignore = () => {};

async function open() {
  if (kind === "server") return [await connect({ port, reconnect: true }), ignore];
  if (kind === "ioredis") {
    const client = new Redis(url).on("error", ignore);
    return [new RedisQueue(client, "jobs"), () => client.disconnect()];
  }
  const client = await createClient({ url }).on("error", ignore).connect();
  return [new RedisQueue(client, "jobs"), () => client.destroy()];
}

const [queue, disconnect] = await open();
const stop = new AbortController();
process.once("SIGTERM", () => stop.abort());

let running = 0;
async function handler({ item, attempts }) {
  console.log(`start ${++running}`);
  await sleep(item.startsWith("long") ? 1000 : 5 + Math.random() * 20);
  running--;
  if (item.endsWith("7") && attempts === 1) throw new Error("first try");
  console.log(`done ${item}`);
}

await work(queue, handler, {
  concurrency,
  leaseMs,
  backoffMs: () => 10,
  onError: (error) => console.log(`error ${error.name}`),
  signal: stop.signal,
});
await queue.close();
disconnect();
