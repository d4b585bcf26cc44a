import { once } from "node:events";
import { type AddressInfo, createServer as createTcpServer, type Server } from "node:net";
import { CommandHandler } from "./command-handler.ts";
import { hasCode, messageOf } from "./errors.ts";
import { MemoryStore } from "./memory-store.ts";
import { formatAddress } from "./options.ts";
import { hangUp, ServerConnection } from "./server-connection.ts";
import { resolveServerOptions, type ServerOptions, type ServerSettings } from "./server-options.ts";
import { loadSnapshot } from "./snapshot-reader.ts";
import { SnapshotWriter } from "./snapshot-writer.ts";

/** A listening server. */
export interface QueueServer {
  /** The address it listens on. */
  readonly host: string;
  /** The port it listens on, which is the one chosen if the option was 0. */
  readonly port: number;
  /** Writes the snapshot now. Rejects if there is no `file`, or if the write fails. */
  save(): Promise<void>;
  /**
   * Stops taking commands, sends the replies that are due, and writes the last snapshot. If that
   * write fails it rejects, and `save()` can try again.
   */
  close(): Promise<void>;
}

/** Clients past the limit that may be waiting for their error reply; more are just dropped. */
const MAX_REFUSALS = 1024;
/** Frees the place of a client whose machine has vanished. */
const KEEP_ALIVE_MS = 60_000;

/**
 * Starts a queue server, and resolves once it has loaded its snapshot and is listening.
 *
 * @example
 * const server = await createServer({ port: 0, file: "queue.txt" });
 * const queue = await connect({ port: server.port });
 */
export async function createServer(options: ServerOptions = {}): Promise<QueueServer> {
  const settings = resolveServerOptions(options);
  const { file, dialect, syncSeconds, onError } = settings;
  const queue = settings.queue ?? new MemoryStore(settings.maxEntries);
  let snapshots: SnapshotWriter | undefined;
  if (file !== undefined && queue instanceof MemoryStore) {
    await loadSnapshot(file, queue, dialect);
    snapshots = new SnapshotWriter(file, queue);
  }

  const connections = new Set<ServerConnection>();
  const listener = createListener(new CommandHandler(queue, dialect), connections, settings);
  await listen(listener, settings);
  listener.on("error", onError);
  const stopServing = (): Promise<unknown> => {
    for (const connection of connections) connection.stop();
    return new Promise((resolve) => listener.close(resolve));
  };
  try {
    // Only now: a second server started by mistake must not touch the files of the first.
    await snapshots?.prepare();
  } catch (error) {
    await stopServing();
    throw error;
  }
  if (syncSeconds > 0) snapshots?.startTimer(syncSeconds, onError);

  const { address: host, port } = listener.address() as AddressInfo;
  let closed: Promise<void> | undefined;
  return {
    host,
    port,
    async save() {
      if (snapshots === undefined) throw new Error("save() needs the file option");
      await snapshots.save();
    },
    close() {
      closed ??= (async () => {
        const stopped = stopServing();
        try {
          await snapshots?.close();
        } finally {
          await stopped;
        }
      })();
      return closed;
    },
  };
}

function createListener(
  handler: CommandHandler,
  connections: Set<ServerConnection>,
  settings: ServerSettings,
): Server {
  const { dialect, maxConnections } = settings;
  const listener = createTcpServer({
    allowHalfOpen: true,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  listener.maxConnections = maxConnections + MAX_REFUSALS;
  return listener.on("connection", (socket) => {
    // A reset concerns that client alone, and "close" follows.
    socket.on("error", (error) => settings.onDebug?.(`a client failed: ${error.message}`));
    if (connections.size >= maxConnections) {
      hangUp(socket, dialect.trouble(`Too many connections: the limit is ${maxConnections}`));
      return;
    }
    const connection = new ServerConnection(socket, handler, settings);
    connections.add(connection);
    socket.on("close", () => connections.delete(connection));
  });
}

async function listen(listener: Server, { host, port }: ServerSettings): Promise<void> {
  try {
    await once(listener.listen(port, host), "listening");
  } catch (cause) {
    const reason = hasCode(cause, "EADDRINUSE") ? "the port is already in use" : messageOf(cause);
    throw new Error(`cannot listen on ${formatAddress(host, port)}: ${reason}`, { cause });
  }
}
