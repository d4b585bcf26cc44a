// Leases jobs and acknowledges them until it is killed. It logs each step before taking the next.

import { openSync, writeSync } from "node:fs";
import { createClient } from "redis";
import { connect } from "wasm-pqueue/net";
import { RedisQueue } from "wasm-pqueue/redis";

const { url, port, logPath, leaseMs, concurrency } = JSON.parse(process.argv[2]);
const queue = url
  ? new RedisQueue(await createClient({ url }).connect(), "jobs", { timeoutMs: 60_000 })
  : await connect({ port, timeoutMs: 60_000 });
const file = openSync(logPath, "a");
const log = (...words) => writeSync(file, `${words.join(" ")}\n`);
/** In milliseconds, by a clock that all processes share. */
const now = () => Number(process.hrtime.bigint() / 1000n) / 1000;

async function work() {
  for (;;) {
    const askedAt = now();
    const lease = await queue.lease({ leaseMs });
    log("leased", lease.item, lease.token, askedAt, now());
    log((await lease.ack()) ? "acked" : "late", lease.item, lease.token);
  }
}

process.on("disconnect", () => process.exit());
process.send("working");
await Promise.all(Array.from({ length: concurrency }, work));
