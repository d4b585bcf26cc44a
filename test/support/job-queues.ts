// Every kind of queue that has delays, waiting calls and leases.

import { Cluster, Redis } from "ioredis";
import { Redis as Redis5 } from "ioredis5";
import { createClientPool, createCluster, createSentinel } from "redis";
import { createClient as createClient5 } from "redis5";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { RedisQueue } from "../../src/redis/index.ts";
import { startClient, startServer } from "../net/support.ts";
import { freshName, PATIENT } from "../redis/helpers.ts";
import { startRedis, startRedisCluster, startSentinel } from "./redis-server.ts";
import { needRedis } from "./requirements.ts";

/** The size limit of every queue here. */
export const MAX_SIZE = 5;

const quietly = (client) => client.on("error", () => {});

const REDIS_CLIENTS = {
  Redis: ({ single }) => single.connect({ keyPrefix: "app:" }),
  "Redis, by redis 5": ({ single: { url } }) => createClient5({ url }).connect(),
  "Redis, by a pool": ({ single: { url } }) => createClientPool({ url }).connect(),
  "Redis, by ioredis": ({ single }) => new Redis(single.url, { keyPrefix: "io:" }),
  "Redis, by ioredis 5": ({ single }) => new Redis5(single.url, { lazyConnect: true }),
  "a Redis cluster": ({ cluster }) =>
    quietly(createCluster({ rootNodes: cluster.nodes.map(({ url }) => ({ url })) })).connect(),
  "a Redis cluster, by ioredis": ({ cluster }) =>
    quietly(new Cluster(cluster.nodes.map(({ host, port }) => ({ host, port })))),
  "Redis Sentinel": ({ sentinel: { name, roots } }) =>
    quietly(createSentinel({ name, sentinelRootNodes: roots })).connect(),
  "Redis Sentinel, by ioredis": ({ sentinel: { name, roots } }) =>
    quietly(new Redis({ name, sentinels: roots })),
};

/** An `AsyncQueue` as a remote queue: every call gives a promise. */
export function local() {
  const queue = new AsyncQueue({ scores: "i64", maxSize: MAX_SIZE });
  const adapter = {
    push: async (...args) => void queue.push(...args),
    update: async (...args) => void queue.update(...args),
    remove: async (item) => queue.remove(item) !== undefined,
    next: async () => queue.pop(),
    stats: async () => ({ items: queue.size }),
  };
  for (const name of [
    "pushIfAbsent",
    "peek",
    "score",
    "popAsync",
    "lease",
    "counts",
    "list",
    "revive",
    "close",
  ]) {
    adapter[name] = async (...args) => queue[name](...args);
  }
  return [adapter, adapter];
}

function inRedis(client) {
  const name = freshName();
  const options = { maxSize: MAX_SIZE, timeoutMs: PATIENT.timeout };
  const queues = [0, 1].map(() => new RedisQueue(client, name, options));
  onTestFinished(() => Promise.all(queues.map((queue) => queue.close())));
  return queues;
}

/**
 * Gives each kind's name, and a function that gives two clients of one new queue. Each topology of
 * Redis starts once for the test file.
 */
export function useJobQueues() {
  const kinds = {
    AsyncQueue: local,
    async "the server"() {
      const server = await startServer({ maxEntries: MAX_SIZE });
      return [await startClient(server), await startClient(server)];
    },
  };
  if (!needRedis()) return Object.entries(kinds);

  const servers = {};
  const clients = {};
  beforeAll(async () => {
    const starters = { single: startRedis, cluster: startRedisCluster, sentinel: startSentinel };
    await Promise.all(
      Object.entries(starters).map(async ([name, start]) => {
        servers[name] = await start();
      }),
    );
    for (const [name, connect] of Object.entries(REDIS_CLIENTS)) {
      clients[name] = await connect(servers);
    }
  });
  afterAll(async () => {
    for (const client of Object.values(clients)) {
      await (client.destroy ? client.destroy() : client.disconnect());
    }
    await Promise.all(Object.values(servers).map((server) => server.stop()));
  });

  for (const name of Object.keys(REDIS_CLIENTS)) kinds[name] = () => inRedis(clients[name]);
  kinds["two servers in front of Redis"] = () =>
    Promise.all(
      inRedis(clients.Redis).map(async (queue) => startClient(await startServer({ queue }))),
    );
  return Object.entries(kinds);
}
