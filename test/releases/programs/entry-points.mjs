// Ordinary use of the other entry points, and of the command.

import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { thrownBy } from "../support/kit.mjs";
import { FIRST, SECOND, THIRD } from "../support/releases.mjs";

const HOST = "127.0.0.1";

async function overTcp({ load }, use, options = {}) {
  const { connect, createServer } = await load("wasm-pqueue/net");
  const server = await createServer({ host: HOST, port: 0, ...options });
  const queue = await connect({ host: HOST, port: server.port });
  try {
    return await use(queue);
  } finally {
    await queue.close();
    await server.close();
  }
}

async function onRedis({ load, redisPort }, use) {
  const { RedisQueue } = await load("wasm-pqueue/redis");
  const { createClient } = await import("redis");
  const client = await createClient({ socket: { host: HOST, port: Number(redisPort) } }).connect();
  const queue = new RedisQueue(client, `queue-${process.pid}`);
  try {
    return await use(queue);
  } finally {
    await queue.close();
    client.destroy();
  }
}

async function count(queue) {
  await Promise.all([queue.update("a", 1), queue.update("b", 2n), queue.update("a", 5)]);
  const { updates, items } = await queue.stats();
  const seen = [await queue.peek(), await queue.score("a"), await queue.score("c")];
  return [updates, items, ...seen, await queue.next(), await queue.next(), await queue.next()];
}
const COUNTED = [3, 2, "a", 6n, undefined, "a", "b", undefined];

async function work(queue) {
  await queue.push("later", 9, { delayMs: 600_000 });
  await queue.push("now", 1);
  const lease = await queue.lease({ leaseMs: 600_000 });
  const settled = [lease.item, await lease.extend(600_000), await lease.release()];
  const [item] = await queue.popAsync();
  return [
    ...settled,
    item,
    await queue.popAsync({ timeoutMs: 5 }),
    !!(await queue.remove("later")),
  ];
}
const WORKED = ["now", true, true, "now", undefined, true];

export const ENTRY_POINTS = {
  "requires the package": {
    run: (_pq, { require }) => [
      require("wasm-pqueue")
        .Heap.from([["a", 1]])
        .pop(),
      new (require("wasm-pqueue/shared").SharedQueue)({ maxSize: 4 }).maxSize,
      typeof require("wasm-pqueue/net").connect,
      typeof require("wasm-pqueue/redis").RedisQueue,
    ],
    gives: ["a", 4, "function", "function"],
  },
  "shares a queue": {
    async run(_pq, { load }) {
      const { SharedQueue } = await load("wasm-pqueue/shared");
      const queue = new SharedQueue({ maxSize: 3, order: "min" });
      const other = SharedQueue.attach(structuredClone(queue.handle));
      queue.pushMany([1, 2, 3], [30, 20, 10]);
      const seen = [other.tryPush(4, 1), other.update(1, -25), other.popWait(0), other.remove(2)];
      const last = await other.popAsync();
      queue.close();
      return [...seen, last, other.closed, thrownBy(() => other.push(1, 1))];
    },
    gives: [false, { previous: 30, score: 5 }, [1, 5], 20, [3, 10], true, "QueueClosedError"],
  },
  "wraps a shared queue": {
    writtenFor: [FIRST, THIRD],
    async run(_pq, { load }) {
      const { SharedQueue } = await load("wasm-pqueue/shared");
      const queue = new (class extends SharedQueue {})({ maxSize: 3 });
      new Proxy(queue, {}).push(7, 1);
      queue.length = 400;
      return [Object.create(queue).peek(), queue.length, thrownBy(() => structuredClone(queue))];
    },
    gives: [7, 400, "DataCloneError"],
  },
  "counts over TCP through a Proxy": {
    writtenFor: [FIRST, THIRD],
    run: (_pq, tools) => overTcp(tools, (queue) => count(new Proxy(queue, {}))),
    gives: COUNTED,
  },
  "counts over TCP": { run: (_pq, tools) => overTcp(tools, count), gives: COUNTED },
  "counts on Redis": {
    needsRedis: true,
    run: (_pq, tools) => onRedis(tools, count),
    gives: COUNTED,
  },
  "restarts a server from its file": {
    async run(_pq, tools) {
      const file = join(mkdtempSync("server-"), "queue.txt");
      await overTcp(tools, (queue) => queue.update("kept", 7), { file });
      return overTcp(tools, (queue) => queue.score("kept"), { file });
    },
    gives: 7n,
  },
  "asks the command for help": {
    run(_pq, { require }) {
      const manifest = require.resolve("wasm-pqueue/package.json");
      const command = join(manifest, "..", require(manifest).bin["wasm-pqueue"]);
      const help = execFileSync(process.execPath, [command, "--help"], { encoding: "utf8" });
      return ["serve", "client"].filter((word) => help.includes(word));
    },
    gives: ["serve", "client"],
  },
  "leases jobs over TCP": {
    writtenFor: [SECOND, THIRD],
    run: (_pq, tools) => overTcp(tools, work),
    gives: WORKED,
  },
  "leases jobs on Redis": {
    writtenFor: [SECOND, THIRD],
    needsRedis: true,
    run: (_pq, tools) => onRedis(tools, work),
    gives: WORKED,
  },
  "leases jobs in one process": {
    writtenFor: [SECOND, THIRD],
    run: async (_pq, { load }) => work(new (await load("wasm-pqueue/async")).AsyncQueue()),
    gives: WORKED,
  },
  "plugs into p-queue": {
    writtenFor: [SECOND, THIRD],
    async run(_pq, { load }) {
      const { PQueueQueue } = await load("wasm-pqueue/async");
      const { default: PQueue } = await import("p-queue");
      const tasks = new PQueue({ concurrency: 1, autoStart: false, queueClass: PQueueQueue });
      const order = [];
      for (const priority of [1, 3, 2]) tasks.add(() => order.push(priority), { priority });
      await tasks.start().onIdle();
      return order;
    },
    gives: [3, 2, 1],
  },
};
