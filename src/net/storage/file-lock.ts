import { createHash } from "node:crypto";
import { once } from "node:events";
import { rm, stat } from "node:fs/promises";
import { createConnection, createServer, type Server } from "node:net";
import { basename, dirname } from "node:path";
import { hasCode } from "../../remote/errors.ts";
import { followLinks } from "./replace-file.ts";

/** Gives the lock back. */
export type Unlock = () => Promise<void>;

/**
 * Claims a file for this server, or throws if another on this machine has. The lock is a local
 * socket named after the file, which the system frees however its process ends. A lock file with a
 * process id would outlive `kill -9`, and ids are reused.
 */
export async function lockFile(path: string): Promise<Unlock> {
  const address = await addressFor(await followLinks(path));
  let holder = await tryToListen(address);
  if (holder === undefined && address.startsWith("/") && (await isAbandoned(address))) {
    await rm(address, { force: true });
    holder = await tryToListen(address);
  }
  if (holder === undefined) throw new Error("another server is using it");
  const server = holder.unref();
  return () => new Promise((resolve) => server.close(() => resolve()));
}

/** By the folder's identity, since many paths lead to one file, and each save replaces the file. */
async function addressFor(target: string): Promise<string> {
  const { dev, ino } = await stat(dirname(target), { bigint: true });
  const hash = createHash("sha256").update(`${dev} ${ino} ${basename(target)}`);
  const name = `wasm-pqueue-${hash.digest("hex").slice(0, 32)}`;
  if (process.platform === "linux") return `\0${name}`;
  // Not the user's own temporary folder: another user's server has to find it.
  return process.platform === "win32" ? `\\\\.\\pipe\\${name}` : `/tmp/${name}`;
}

async function tryToListen(path: string): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy());
  try {
    // Exclusive, or the workers of a cluster would share it.
    await once(server.listen({ path, exclusive: true }), "listening");
    return server.on("error", () => {});
  } catch (error) {
    if (hasCode(error, "EADDRINUSE")) return undefined;
    throw error;
  }
}

async function isAbandoned(path: string): Promise<boolean> {
  const socket = createConnection(path);
  try {
    await once(socket, "connect");
    return false;
  } catch (error) {
    return hasCode(error, "ECONNREFUSED");
  } finally {
    socket.destroy();
  }
}
