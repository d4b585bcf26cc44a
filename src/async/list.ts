import type { EntryState, ListedEntry } from "../waiting/states.ts";
import { Alarm, type Entries } from "./entries.ts";
import { Loan } from "./loan.ts";

/** The first entries in a state: the ready ones in pop order, the others by their time. */
export function listEntries<Item, Score>(
  entries: Entries<Item, Score>,
  state: EntryState,
  limit: number,
): ListedEntry<Item, Score>[] {
  // Delays and leases share the timeline, so its search stops at the last one that is wanted.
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
    for (const [item, remains] of dead) yield { item, ...remains };
  } else {
    for (const [key] of timeline.times) {
      if (key instanceof Loan) {
        if (state === "leased") yield { item: key.item, score: key.score, attempts: key.attempts };
      } else if (state === "delayed" && !(key instanceof Alarm)) {
        yield { item: key, score: delayed.score(key) as Score, attempts: attempts.of(key) };
      }
    }
  }
}
