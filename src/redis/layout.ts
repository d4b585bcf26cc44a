import { describe } from "../errors.ts";
import { isWellFormed } from "../net/remote-queue.ts";

/*
 * A queue is four keys, `wasm-pqueue:{<name>}:<part>`:
 *
 *   meta     hash        layout -> version, created -> Unix seconds, updates -> count
 *   entries  sorted set  <sequence><item>, scored by the negated score
 *   items    hash        item -> <sequence>
 *   pools    hash        score -> how many entries have it
 *
 * A sorted set breaks ties by member bytes, so its lowest member has the highest score and, among
 * equals, the oldest write. The sequence is the value of `updates` after that write.
 *
 * Any change to this needs a new LAYOUT_VERSION, and code that still opens the old one.
 */

/** The version of the layout above, stored with each queue. */
export const LAYOUT_VERSION = 1;

/** Sequences are padded to this width, so that bytes sort as numbers do. 2^53 has 16 digits. */
export const SEQUENCE_DIGITS = 16;

/** The largest score, and negated the smallest: Redis and Lua hold numbers as doubles. */
export const MAX_EXACT = Number.MAX_SAFE_INTEGER;

/** The keys of the queue with this name, in the script's order. Throws for a bad name. */
export function keysOf(name: unknown): string[] {
  if (typeof name !== "string") {
    throw new TypeError(`name must be a string, got ${describe(name)}`);
  }
  if (name === "" || !isWellFormed(name)) {
    throw new RangeError(`name must be non-empty, well-formed Unicode, got ${describe(name)}`);
  }
  // A "}" would end the hash tag early, and an empty tag scatters the keys over a cluster.
  const tag = name.replace(/[%{}]/g, encodeURIComponent);
  return ["meta", "entries", "items", "pools"].map((part) => `wasm-pqueue:{${tag}}:${part}`);
}
