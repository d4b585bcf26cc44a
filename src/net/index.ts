export { connect } from "./client.ts";
export type { ConnectOptions } from "./client-connection.ts";
export type { DialectName } from "./dialects.ts";
export { ConnectionError, ReplyError } from "./errors.ts";
export type { RemoteQueue, RemoteQueueStats } from "./remote-queue.ts";
export { createServer, type QueueServer } from "./server.ts";
export type { ServerOptions } from "./server-options.ts";
