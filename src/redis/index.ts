export type { RemoteQueue, RemoteQueueStats } from "../net/remote-queue.ts";
export type { RedisClientLike } from "./client.ts";
export { RedisQueueError } from "./error.ts";
export type { RedisQueueOptions } from "./options.ts";
export { RedisQueue } from "./redis-queue.ts";
