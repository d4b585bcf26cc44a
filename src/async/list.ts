import type { EntryState, ListedEntry } from "../waiting/states.ts";
import { type Entries, WaitTimeout } from "./entries.ts";
import { LeaseRecord } from "./lease-record.ts";

/** The first entries in a state: the ready ones in pop order, the others by their time. */
export function listEntries<Item, Score>(
  entries: Entries<Item, Score>,
  state: EntryState,
  limit: number,
): ListedEntry<Item, Score>[] {
  // Stopping at the state's count avoids scanning the rest of the timeline, which has other states
  // too.
  const wanted = Math.min(limit, entries.counts()[state]);
  const listed: ListedEntry<Item, Score>[] = [];
  if (wanted === 0) return listed;
  for (const entry of inState(entries, state)) if (listed.push(entry) === wanted) break;
  return listed;
}

function* inState<Item, Score>(
  { ready, delayed, dead, timeline, attempts }: Entries<Item, Score>,
  state: EntryState,
): Generator<ListedEntry<Item, Score>> {
  if (state === "ready") {
    for (const [item, score] of ready) yield { item, score, attempts: attempts.of(item) };
  } else if (state === "dead") {
    for (const [item, deadEntry] of dead) yield { item, ...deadEntry };
  } else {
    for (const [key] of timeline.times) {
      if (key instanceof LeaseRecord) {
        if (state === "leased") yield { item: key.item, score: key.score, attempts: key.attempts };
      } else if (state === "delayed" && !(key instanceof WaitTimeout)) {
        yield { item: key, score: delayed.score(key) as Score, attempts: attempts.of(key) };
      }
    }
  }
}
