import { hasCode, messageOf } from "../net/errors.ts";
import type { RemoteQueue } from "../net/remote-queue.ts";
import { RedisQueue } from "../redis/index.ts";
import { log } from "./log.ts";

const RECONNECT_MS = 250;
const START_TIMEOUT_MS = 10_000;

/** A queue in Redis, with the connection that it runs on. */
export interface OpenRedisQueue {
  queue: RemoteQueue;
  /** Where Redis is, without any password. */
  address: string;
  close(): Promise<void>;
}

/**
 * Connects to Redis. A failure at the start is an error, since it is usually a wrong URL or
 * password; after that, the client reconnects for as long as it takes.
 */
export async function openRedisQueue(
  url: string,
  name: string,
  maxSize: number | undefined,
): Promise<OpenRedisQueue> {
  const { createClient } = await importRedis();
  const address = new URL(url).host;
  let state: "starting" | "up" | "down" = "starting";
  const client = createClient({
    url,
    disableOfflineQueue: true,
    socket: { reconnectStrategy: () => (state === "starting" ? false : RECONNECT_MS) },
  });
  client.on("error", (error) => {
    if (state !== "up" || client.isReady) return;
    state = "down";
    log(`lost Redis at ${address} (${messageOf(error)}); commands fail until it is back`);
  });
  client.on("ready", () => {
    if (state === "down") log(`Redis at ${address} is back`);
    state = "up";
  });
  const queue = new RedisQueue(client, name, { maxSize });
  const disconnect = (): void => {
    if (client.isOpen) client.destroy();
  };

  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, START_TIMEOUT_MS, new Error(`no answer in ${START_TIMEOUT_MS} ms`));
  });
  try {
    // One call shows whether we may run scripts on these keys.
    await Promise.race([client.connect().then(() => queue.stats()), silence]);
  } catch (cause) {
    disconnect();
    throw new Error(`cannot use Redis at ${address}: ${messageOf(cause)}`, { cause });
  } finally {
    clearTimeout(timer);
  }
  return { queue, address, close: () => queue.close().finally(disconnect) };
}

async function importRedis(): Promise<typeof import("redis")> {
  try {
    return await import("redis");
  } catch (cause) {
    if (!hasCode(cause, "ERR_MODULE_NOT_FOUND")) throw cause;
    throw new Error('--redis needs the "redis" package: run "npm install redis"', { cause });
  }
}
