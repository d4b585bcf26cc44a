// Reads one moment of a store for a snapshot, in steps between which clients are served.
import { Alarm, type Entries, Loan } from "../../async/entries.ts";
import { type Entry, PriorityQueue } from "../../index.ts";
import type { SavableQueue } from "../../internal/index.ts";

/** Why an entry is not ready. */
export interface Hold {
  /** When that ends, in Unix milliseconds. */
  readonly until: number;
  /** Of a lease. A delay has none. */
  readonly token: string | undefined;
}

/** Entries as columns: first the ready ones in pop order, then the delayed, then the leased. */
export interface EntryBatch {
  readonly items: string[];
  readonly scores: bigint[];
  /** Empty for ready entries. */
  readonly holds: Hold[];
}

type StoreEntries = Entries<string, bigint>;
/** `undefined` stands for a step of work that gave no entry. */
type Row = readonly [item: string, score: bigint, hold?: Hold] | undefined;

/** A store makes all its queues so. */
function savable<Item, Score>(queue: PriorityQueue<Item, Score>): SavableQueue<Item, Score> {
  return queue as SavableQueue<Item, Score>;
}

export function* prepareBatches({ ready, delayed, timeline }: StoreEntries): Generator<void> {
  yield* savable(ready).prepareToSave();
  yield* savable(delayed).prepareToSave();
  yield* savable(timeline.times).prepareToSave();
}

export function* batchesOf(entries: StoreEntries, batchSize: number): Generator<EntryBatch> {
  const ready = savable(entries.ready).entriesNow();
  const delayed = savable(entries.delayed).entriesNow();
  const times = savable(entries.timeline.times).entriesNow();
  const unixAtZero = Date.now() - performance.now();
  yield* inBatches(ready, batchSize);
  yield* inBatches(heldRows(delayed, times, unixAtZero), batchSize);
}

function* heldRows(
  delayed: Iterable<Entry<string, bigint>>,
  times: Iterable<Entry<string | Loan<string, bigint> | Alarm>>,
  unixAtZero: number,
): Generator<Row> {
  // Unlike a Map, it grows in small steps.
  const scores = new PriorityQueue<string>({ scores: "i64" });
  for (const [item, score] of delayed) yield void scores.push(item, score);
  const leased: Row[] = [];
  for (const [key, time] of times) {
    // One more, since Date.now() is rounded down and nothing may be early.
    const until = Math.ceil(unixAtZero + time) + 1;
    if (key instanceof Loan)
      yield void leased.push([key.item, key.score, { until, token: key.token }]);
    else if (!(key instanceof Alarm))
      yield [key, scores.score(key) as bigint, { until, token: undefined }];
  }
  scores.dispose();
  yield* leased;
}

function* inBatches(rows: Iterable<Row>, batchSize: number): Generator<EntryBatch> {
  let batch: EntryBatch = { items: [], scores: [], holds: [] };
  let steps = 0;
  for (const row of rows) {
    if (row !== undefined) {
      batch.items.push(row[0]);
      batch.scores.push(row[1]);
      if (row[2] !== undefined) batch.holds.push(row[2]);
    }
    if (++steps % batchSize > 0) continue;
    yield batch;
    batch = { items: [], scores: [], holds: [] };
  }
  if (batch.items.length > 0) yield batch;
}
