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
export { connect } from "./client/connect.ts";
export { ConnectionError, ReplyError } from "./client/errors.ts";
export type { ConnectOptions } from "./client/options.ts";
export { createServer, type QueueServer } from "./server/create-server.ts";
export type { ServerOptions } from "./server/options.ts";
export type { Fsync } from "./storage/journal.ts";
export type { DialectName } from "./wire/dialects.ts";
