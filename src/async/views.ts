// What a deep comparison and console.log see of an AsyncQueue.

import type { Entries } from "./entries.ts";
import { listEntries } from "./list.ts";

export type Inspect = (value: unknown, options: object) => string;

const ENTRIES_LOGGED = 10;

export function contentsOf<Item, Score>(entries: Entries<Item, Score>): unknown {
  const delayed = listEntries(entries, "delayed", Infinity);
  return {
    ready: listEntries(entries, "ready", Infinity),
    // In no order, since that depends on the moment of each push.
    delayed: new Map(delayed.map(({ item, ...rest }) => [item, rest])),
    leased: listEntries(entries, "leased", Infinity),
    dead: listEntries(entries, "dead", Infinity),
  };
}

/** The counts, and the first ready entries. */
export function summaryOf<Item, Score>(
  entries: Entries<Item, Score>,
  depth: number | null,
  options: object | undefined,
  inspect: Inspect | undefined,
): string {
  const counts = Object.entries(entries.counts()).map(([state, count]) => `${count} ${state}`);
  const head = `(${counts.join(", ")})`;
  // Items may refer back to the queue, so the depth must run out.
  const left = Math.min(depth ?? 4, 4);
  if (left < 0 || inspect === undefined) return head;
  const shown = listEntries(entries, "ready", ENTRIES_LOGGED).map(({ item, score }) => [
    item,
    score,
  ]);
  const hidden = entries.ready.size - shown.length;
  const text = inspect(shown, { ...options, depth: left });
  return `${head} ${text}${hidden > 0 ? ` and ${hidden} more` : ""}`;
}
