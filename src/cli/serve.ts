import { describe } from "../api/errors.ts";
import { VERSION } from "../api/version.ts";
import { createServer, type QueueServer } from "../net/server/create-server.ts";
import type { ServerOptions } from "../net/server/options.ts";
import { formatAddress } from "../net/wire/sockets.ts";
import { messageOf } from "../remote/errors.ts";
import { parseServeFlags } from "./flags.ts";
import { log } from "./log.ts";
import { openRedisQueue } from "./redis-queue.ts";

/** Runs `wasm-pqueue serve` until SIGINT or SIGTERM, and gives the exit code. */
export async function runServer(args: string[]): Promise<number> {
  const { options, redis, debug } = parseServeFlags(args);
  if (debug) options.onDebug = log;
  if (redis === undefined) {
    await serve(options, options.file ? `snapshots in ${options.file}` : "in memory only");
    return 0;
  }
  const { maxEntries, ...rest } = options;
  const { queue, address, close } = await openRedisQueue(redis.url, redis.name, maxEntries);
  try {
    await serve({ ...rest, queue }, `queue ${describe(redis.name)} in Redis at ${address}`);
  } finally {
    await close();
  }
  return 0;
}

async function serve(options: ServerOptions, storage: string): Promise<void> {
  // Before the file has loaded, since SIGHUP with no handler would end the process.
  if (options.file !== undefined) process.on("SIGHUP", () => starting.then(save, () => {}));
  const starting = createServer(options);
  const server = await starting;
  // The handlers stay, so that a repeated signal cannot cut the last snapshot short.
  const signalled = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  const address = formatAddress(server.host, server.port);
  process.stdout.write(
    `wasm-pqueue ${VERSION} listening on ${address} (${options.dialect} dialect, ${storage})\n`,
  );
  await signalled;
  await server.close();
}

function save(server: QueueServer): Promise<void> {
  return server.save().catch((error) => log(messageOf(error)));
}
