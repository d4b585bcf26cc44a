import type { Lenient } from "../../api/lenient.ts";
import { MemoryStore } from "../storage/memory-store.ts";
import { StoreFiles } from "../storage/store-files.ts";
import { exposureWarning } from "./access.ts";
import { CommandHandler } from "./command-handler.ts";
import { Listener } from "./listener.ts";
import { resolveServerOptions, type ServerOptions } from "./options.ts";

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

/**
 * Starts a queue server, and resolves once it has loaded its files and is listening.
 *
 * @example
 * const server = await createServer({ port: 0, file: "queue.txt" });
 * const queue = await connect({ port: server.port });
 */
export function createServer(options?: Lenient<ServerOptions>): Promise<QueueServer>;
export function createServer(options?: ServerOptions): Promise<QueueServer>;
export async function createServer(options: Lenient<ServerOptions> = {}): Promise<QueueServer> {
  const settings = resolveServerOptions(options);
  const { file, dialect } = settings;
  const queue = settings.queue ?? new MemoryStore(settings.maxEntries);
  const store = queue instanceof MemoryStore ? queue : undefined;
  const files = store && file !== undefined ? new StoreFiles(file, store, settings) : undefined;
  const listener = new Listener(new CommandHandler(queue, dialect), settings);
  let host: string;
  let port: number;
  try {
    await files?.load();
    ({ address: host, port } = await listener.listen());
    // Only now: a server that cannot start must leave the files as they are.
    await files?.start();
  } catch (error) {
    store?.stop();
    await Promise.all([listener.stop(), files?.abandon()]);
    throw error;
  }
  const warning = exposureWarning(host, settings.password !== undefined);
  if (warning !== undefined) settings.onWarning(warning);

  let closed: Promise<void> | undefined;
  return {
    host,
    port,
    async save() {
      if (files === undefined) throw new Error("save() needs the file option");
      await files.save();
    },
    close() {
      closed ??= (async () => {
        const stopped = listener.stop();
        store?.stop();
        try {
          await files?.close();
        } finally {
          await stopped;
        }
      })();
      return closed;
    },
  };
}
