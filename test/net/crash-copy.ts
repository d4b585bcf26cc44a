import { cpSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { scratchFolder, startClient, startServer } from "./support.ts";

export const newFile = async () => join(await scratchFolder(), "queue.txt");

/** The files of a running server, as a crash at this moment would leave them. */
export async function crashCopy(file) {
  const folder = await scratchFolder();
  const isKept = (path) => !path.endsWith(".tmp");
  cpSync(dirname(file), folder, { recursive: true, filter: isKept });
  return join(folder, basename(file));
}

export async function contentsOf(queue) {
  const states = ["ready", "delayed", "leased", "dead"];
  const lists = await Promise.all(states.map((state) => queue.list(state, Infinity)));
  return Object.fromEntries(states.map((state, index) => [state, lists[index]]));
}

/** Starts a server on the file, reads its entries and stops it. */
export async function contentsOfFile(file, options = {}) {
  const server = await startServer({ file, ...options });
  const contents = await contentsOf(await startClient(server));
  await server.close();
  return contents;
}
