// What the core's build offers to the other entry points, beyond the public API.

export { findImplementation, implementationOf, PublicClass } from "../api/public-class.ts";
export { ENTRIES_LOGGED, type Inspect, loggedEntries, loggedName } from "../core/log-line.ts";
export { QUEUE_OPTIONS } from "../core/settings.ts";
// Re-exporting everything keeps the core in one chunk.
export * from "../index.ts";
export { readJson, writeJson } from "../snapshot/json.ts";
export { revived } from "../snapshot/revive.ts";
export { damaged, restoredOptions, type Snapshot, versionFor } from "../snapshot/snapshot.ts";
export { QueueClosedError } from "../waiting/errors.ts";
export { SavableQueue } from "./savable-queue.ts";
