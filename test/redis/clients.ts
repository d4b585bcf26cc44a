import { once } from "node:events";
import { Redis } from "ioredis";
import { createClient } from "redis";
import { onTestFinished, vi } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { startRedis } from "../support/redis-server.ts";
import { PATIENT } from "./helpers.ts";

/** For each package, a way to get a connected client that reconnects quickly and ends with the test. */
export const PACKAGES = Object.entries({
  async redis({ url }, options = {}) {
    const client = createClient({ url, socket: { reconnectStrategy: 20 }, ...options });
    onTestFinished(() => void (client.isOpen && client.destroy()));
    return client.on("error", () => {}).connect();
  },
  async ioredis({ host, port }, options = {}) {
    const client = new Redis({ host, port, retryStrategy: () => 20, ...options });
    onTestFinished(() => client.disconnect());
    await once(client, "ready");
    return client.on("error", () => {});
  },
});

/** A Redis that ends with the test, and a client to look at it with. */
export async function ownRedis(options = {}) {
  const redis = await startRedis(options);
  onTestFinished(() => redis.stop());
  return { redis, admin: await redis.connect() };
}

export function openQueue(client, options = {}) {
  const queue = new RedisQueue(client, "jobs", options);
  onTestFinished(() => queue.close());
  return queue;
}

export function untilBlocked(admin, count = 1) {
  const isSo = async () => (await admin.info("clients")).includes(`blocked_clients:${count}\r`);
  return vi.waitUntil(isSo, PATIENT);
}
