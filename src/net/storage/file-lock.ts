import { createHash } from "node:crypto";
import { once } from "node:events";
import type { BigIntStats } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { createConnection, createServer, type Server } from "node:net";
import { basename, dirname } from "node:path";
import { hasCode } from "../../remote/errors.ts";
import { isSameFile, statsOf } from "./file-identity.ts";

interface Holder {
  readonly address: string;
  readonly server: Server;
  /** The socket's file, on systems where it has one. */
  readonly stats: BigIntStats | undefined;
}

/**
 * Claims a file for one server on this machine. The lock is a local socket named after the file,
 * which the system frees however its process ends. A lock file with a process id would outlive
 * `kill -9`, and ids are reused.
 */
export class FileLock {
  private readonly path: string;
  private holder: Holder | undefined;

  constructor(path: string) {
    this.path = path;
  }

  /** A lock is lost when the file's folder is moved or replaced, or the socket's file is deleted. */
  async isHeld(): Promise<boolean> {
    const address = await addressFor(this.path).catch(() => undefined);
    if (address === undefined || address !== this.holder?.address) return false;
    return isSameFile(socketFileAt(address), this.holder.stats);
  }

  /** Takes the lock unless it is still held. Throws if another server has it. */
  async take(): Promise<void> {
    if (await this.isHeld()) return;
    const address = await addressFor(this.path);
    const holder = await claim(address);
    const isSameAddress = address === this.holder?.address;
    await this.release();
    this.holder = holder;
    if (!isSameAddress) return;
    // Closing the old socket has deleted the new one's file.
    await this.release();
    this.holder = await claim(address);
  }

  async release(): Promise<void> {
    const { holder } = this;
    this.holder = undefined;
    if (holder) await new Promise((resolve) => holder.server.close(resolve));
  }
}

async function claim(address: string): Promise<Holder> {
  let server = await tryToListen(address);
  if (server === undefined && socketFileAt(address) && (await isAbandoned(address))) {
    await rm(address, { force: true });
    server = await tryToListen(address);
  }
  if (server === undefined) throw new Error("another server is using it");
  return { address, server: server.unref(), stats: socketFileAt(address) };
}

function socketFileAt(address: string): BigIntStats | undefined {
  return address.startsWith("/") ? statsOf(address) : undefined;
}

/**
 * The address comes from the folder's inode and the file's name. A path would not do, since many
 * lead to one file, and nor would the file's inode, since each save replaces the file.
 */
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
