import { fork } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { seededRandom } from "../../examples/random.ts";
import { RedisQueue } from "../../src/redis/index.ts";
import { scratchFolder, startClient, startServer } from "../net/support.ts";
import { startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";

const JOBS = 100_000;
const WORKERS = 8;
const KILLS = 16;
const LEASE_MS = 2000;
const LIMIT_MS = 150_000;

/** Starts the workers. `replace` kills one at random with SIGKILL. */
async function startWorkers(folder, target) {
  const random = seededRandom(1);
  let started = 0;
  const start = async () => {
    const logPath = join(folder, `${started++}.log`);
    const settings = JSON.stringify({ ...target, logPath, leaseMs: LEASE_MS, concurrency: 32 });
    const child = fork(new URL("./worker.mjs", import.meta.url), [settings], { execArgv: [] });
    onTestFinished(() => void child.kill("SIGKILL"));
    await once(child, "message");
    return { child, logPath };
  };
  const kill = ({ child }) => {
    expect(child.exitCode).toBe(null);
    child.kill("SIGKILL");
    return once(child, "exit");
  };
  const workers = await Promise.all(Array.from({ length: WORKERS }, start));
  return {
    async replace() {
      const index = Math.floor(random() * WORKERS);
      // Once it logs again, it is at work.
      const { size } = statSync(workers[index].logPath);
      for (let polls = 0; polls < 100 && statSync(workers[index].logPath).size === size; polls++) {
        await sleep(1);
      }
      await kill(workers[index]);
      workers[index] = await start();
    },
    stop: () => Promise.all(workers.map(kill)),
  };
}

/** Each job's leases, in the order in which they were given. */
function readLeases(folder) {
  const byToken = new Map();
  for (const name of readdirSync(folder)) {
    for (const line of readFileSync(join(folder, name), "utf8").split("\n").slice(0, -1)) {
      const [event, item, token, askedAt, gotAt] = line.split(" ");
      if (event === "leased") byToken.set(token, { item, askedAt: +askedAt, gotAt: +gotAt });
      else byToken.get(token).outcome = event;
    }
  }
  const byItem = new Map();
  for (const lease of [...byToken.values()].sort((a, b) => a.gotAt - b.gotAt)) {
    byItem.set(lease.item, [...(byItem.get(lease.item) ?? []), lease]);
  }
  return byItem;
}

/** `countLeft` gives how many entries there are in any state. */
async function soak(queue, target, countLeft) {
  const folder = await scratchFolder();
  const deadline = performance.now() + LIMIT_MS;
  const workers = await startWorkers(folder, target);
  for (let round = 0; round < KILLS; round++) {
    const ids = Array.from({ length: JOBS / KILLS }, (_, index) => index * KILLS + round);
    const pushes = ids.map((id) => queue.push(`job-${id}`, id % 7, { delayMs: id % 10 ? 0 : 50 }));
    await pushes[500];
    await Promise.all([workers.replace(), ...pushes]);
  }
  while ((await countLeft()) > 0 && performance.now() < deadline) await sleep(200);
  expect(await countLeft()).toBe(0);
  await workers.stop();

  const jobs = [...readLeases(folder).values()];
  expect(jobs).toHaveLength(JOBS);
  // A worker may die between its acknowledgement and its log, but then no lease follows.
  const isUnfinished = (leases) => leases.at(-1).outcome === "late";
  const isInTurn = (lease, index, leases) =>
    index === 0 ||
    (leases[index - 1].outcome !== "acked" && lease.gotAt >= leases[index - 1].askedAt + LEASE_MS);
  expect(jobs.filter((leases) => isUnfinished(leases) || !leases.every(isInTurn))).toEqual([]);
  expect(jobs.filter((leases) => leases.at(-1).outcome !== "acked").length).toBeLessThanOrEqual(
    32 * (KILLS + WORKERS),
  );
  // If no job was repeated, the kills proved nothing.
  expect(jobs.some((leases) => leases.length > 1 || !leases[0].outcome)).toBe(true);
}

test("the server loses no job to killed workers", { timeout: 2 * LIMIT_MS }, async () => {
  const file = join(await scratchFolder(), "queue.txt");
  const server = await startServer({ file });
  await soak(await startClient(server, { timeoutMs: 60_000 }), { port: server.port }, async () => {
    await server.save();
    return statSync(file).size;
  });
});

test.skipIf(!needRedis())("nor does Redis", { timeout: 2 * LIMIT_MS }, async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const client = await redis.connect();
  const keys = ["entries", "held"].map((part) => `wasm-pqueue:{jobs}:${part}`);
  const queue = new RedisQueue(client, "jobs", { timeoutMs: 60_000 });
  await soak(queue, { url: redis.url }, () => client.exists(keys));
});
