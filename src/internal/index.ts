// What the core's build offers to the other entry points, beyond the public API.

export { Face, insideOf } from "../core/face.ts";
// With all of the core in one chunk, its kernel stays at the end of a bundle, where it gzips best.
export * from "../index.ts";
export { QueueClosedError } from "../waiting/errors.ts";
export { SavableQueue } from "./savable-queue.ts";
