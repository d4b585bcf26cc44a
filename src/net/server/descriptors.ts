import { readdirSync, readFileSync } from "node:fs";

/** For the journal, a snapshot under way, their folder and lock, or new connections to Redis. */
const RESERVED = 16;

/** How many sockets the process can open and still write its files. Only Linux shows its limit. */
export function descriptorsForClients(): number {
  try {
    const limit = /^Max open files +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"));
    return Number(limit?.[1] ?? Infinity) - readdirSync("/proc/self/fd").length - RESERVED;
  } catch {
    return Infinity;
  }
}
