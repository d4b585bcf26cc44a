export type { Lenient } from "../api/lenient.ts";
export type {
  JobQueue,
  JobQueueClient,
  RemoteJobLease,
  RemoteJobQueue,
  RemoteLease,
  RemoteQueue,
  RemoteQueueStats,
} from "../remote/remote-queue.ts";
export type { DelayOptions, LeaseOptions, PopAsyncOptions } from "../waiting/options.ts";
export type { Counts, EntryState, ListedEntry } from "../waiting/states.ts";
export type { IoRedisLike, RedisClientLike } from "./client.ts";
export { RedisQueueError } from "./error.ts";
export type { RedisQueueOptions } from "./options.ts";
export { RedisQueue } from "./redis-queue.ts";
