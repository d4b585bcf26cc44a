import { describe } from "../api/errors.ts";
import type { IoRedisLike, RedisClientLike } from "./client.ts";
import type { Driver } from "./driver.ts";
import { driveIoRedis } from "./ioredis.ts";
import { driveNodeRedis } from "./node-redis.ts";

/** Throws if `client` is from neither package. */
export function driverFor(client: unknown): Driver {
  const candidate = client as Partial<RedisClientLike & IoRedisLike & PromiseLike<unknown>> | null;
  if (typeof candidate?.withCommandOptions === "function") {
    return driveNodeRedis(client as RedisClientLike);
  }
  if (typeof candidate?.evalsha === "function" && typeof candidate.status === "string") {
    return driveIoRedis(client as IoRedisLike);
  }
  // A string here is likely to be a URL, which may hold a password.
  let got = typeof client === "string" ? "a string" : describe(client);
  if (typeof candidate?.then === "function") got = "a promise: await it first";
  throw new TypeError(
    `client must be from the "redis" package, version 5 or later, or from "ioredis", got ${got}`,
  );
}
