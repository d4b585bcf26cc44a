import { badArgument, checkCount } from "../api/errors.ts";

export const STATES = ["ready", "delayed", "leased", "dead"] as const;

/** A dead entry is set aside until it is revived, replaced or removed. */
export type EntryState = (typeof STATES)[number];

/** How many entries are in each state. */
export type Counts = Record<EntryState, number>;

/** What `list` shows of an entry. */
export interface ListedEntry<Item = unknown, Score = number> {
  item: Item;
  score: Score;
  /** How often it has been leased. */
  attempts: number;
}

export const DEFAULT_LIST_LIMIT = 1000;

export function checkState(state: unknown): EntryState {
  if (STATES.includes(state as EntryState)) return state as EntryState;
  throw badArgument("state", state, '"ready", "delayed", "leased" or "dead"', "string");
}

export function checkLimit(limit: unknown = DEFAULT_LIST_LIMIT): number {
  return limit === Infinity ? limit : checkCount("limit", limit);
}

/** Ends the message of a full queue. Dead entries take up room, and no worker ever frees it. */
export function deadNote(dead: number): string {
  if (dead === 0) return "";
  return dead === 1
    ? ", and 1 entry is dead: remove or revive it"
    : `, and ${dead} entries are dead: remove or revive them`;
}
