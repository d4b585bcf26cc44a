import { describe } from "../api/errors.ts";
import { isWellFormed } from "../remote/checks.ts";

/*
 * A queue is these keys, `wasm-pqueue:{<name>}:<part>`:
 *
 *   meta     hash        layout -> version, created -> Unix seconds, updates -> the last sequence,
 *                        and the fields that lua/meta.ts describes
 *   entries  sorted set  <sequence><item>, scored by the negated score
 *   items    hash        item -> <sequence>
 *   pools    hash        score -> how many entries have it
 *
 * A sequence is the number of a write. A sorted set breaks ties by member bytes, so its lowest member
 * has the highest score and, among equals, the oldest write. Those four keys have the ready entries.
 * The rest exist only once needed. A hold is a delay or a lease, and lua/older-writers.ts explains
 * the anchor.
 *
 *   held     sorted set  <sequence><hold>, scored by when it ends, in Unix milliseconds
 *   holds    hash        hold -> <sequence><score> <item>; a hold is d<item>, l<token> or the anchor
 *   bell     stream      notifications for the calls that wait; each replaces the one before
 *   batches  hash        caller -> the number and the replies of its last batch
 *   callers  sorted set  caller, scored by when that record may go
 *   attempts sorted set  <sequence><item> of a ready or delayed entry, scored by its attempts
 *   dead     sorted set  item, scored by the sequence of its death
 *   remains  hash        dead item -> <score> <attempts>
 *   waiters  sorted set  a queue object that waits, scored by when it will check the queue again
 *   none     never       never exists. While a cluster moves the queue, naming a missing key makes
 *                        Redis put the run off. Otherwise the run could fail half way, when it
 *                        creates a key that it had emptied
 *
 * Older releases know only the first four or the first nine, and may write to them at any time.
 * A change to what those mean needs a new LAYOUT_VERSION, and code that opens the old one.
 */

const PARTS = [
  ...["meta", "entries", "items", "pools", "held", "holds", "bell", "batches", "callers"],
  ...["attempts", "dead", "remains", "waiters", "none"],
];

/**
 * How many keys, from the start of `PARTS`, a queue needs if it has only had updates: the plain
 * keys.
 */
export const PLAIN_KEYS = 4;

/** The index of the notification stream among a queue's keys. */
export const NOTIFICATIONS_KEY: number = PARTS.indexOf("bell");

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
  return PARTS.map((part) => `wasm-pqueue:{${tag}}:${part}`);
}
