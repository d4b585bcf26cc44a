// What a deep comparison and console.log see of an AsyncQueue.

import { ENTRIES_LOGGED } from "../internal/index.ts";
import type { Entries } from "./entries.ts";
import { listEntries } from "./list.ts";

export function contentsOf<Item, Score>(entries: Entries<Item, Score>): unknown {
  const delayed = listEntries(entries, "delayed", Infinity);
  return {
    ready: listEntries(entries, "ready", Infinity),
    // A Map compares in any order. The order of delays depends on the moment of each push.
    delayed: new Map(delayed.map(({ item, ...rest }) => [item, rest])),
    leased: listEntries(entries, "leased", Infinity),
    dead: listEntries(entries, "dead", Infinity),
  };
}

export function countsLogged<Item, Score>(entries: Entries<Item, Score>): string {
  return Object.entries(entries.counts())
    .map(([state, count]) => `${count} ${state}`)
    .join(", ");
}

/** The first ready entries, and how many that leaves out. */
export function previewOf<Item, Score>(
  entries: Entries<Item, Score>,
): [shown: unknown, hidden: number] {
  const first = listEntries(entries, "ready", ENTRIES_LOGGED);
  return [first.map(({ item, score }) => [item, score]), entries.ready.size - first.length];
}
