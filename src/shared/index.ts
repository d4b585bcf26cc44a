export type { Batch, Entry, Stats, Update } from "../core/types.ts";
export type { Order } from "../engine/engine.ts";
export { QueueFullError } from "../errors.ts";
export { QueueClosedError } from "../waiting/errors.ts";
export type { PopAsyncOptions } from "../waiting/options.ts";
export { LockTimeoutError } from "./errors.ts";
export type { SharedQueueHandle } from "./memory.ts";
export type { SharedQueueOptions } from "./options.ts";
export { SharedQueue } from "./public.ts";
