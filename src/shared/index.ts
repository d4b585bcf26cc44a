export type { Order } from "../engine/engine.ts";
export { QueueFullError } from "../errors.ts";
export type { Batch, Entry, Stats, Update } from "../queues/types.ts";
export { LockTimeoutError, QueueClosedError } from "./errors.ts";
export type { SharedQueueHandle } from "./memory.ts";
export type { PopAsyncOptions, SharedQueueOptions } from "./options.ts";
export { SharedQueue } from "./public.ts";
