// Reads a store's entries as they were at one moment, for a snapshot. Clients are served between
// batches.
import { WaitTimeout } from "../../async/entries.ts";
import { type DeadEntry, LeaseRecord } from "../../async/lease-record.ts";
import { type Entry, PriorityQueue } from "../../index.ts";
import type { SavableQueue } from "../../internal/index.ts";
import type { StoreEntries, StoreLease } from "./store-types.ts";
import type { WallClock } from "./wall-clock.ts";

/** With long items, a batch ends early. */
const BATCH_CHARACTERS = 128 * 1024;
/** Items are measured so many at a time, so that their cache misses overlap. */
const MEASURED_AT_ONCE = 32;

/** What is saved beside an item, in each part of a snapshot. Times are in Unix milliseconds. */
interface Parts {
  ready: bigint;
  delayed: { score: bigint; until: number };
  firstLeases: { lease: StoreLease; until: number };
  leased: { lease: StoreLease; until: number };
  attempts: number;
  dead: DeadEntry<bigint>;
}

interface Batch<Part extends keyof Parts> {
  readonly part: Part;
  readonly items: string[];
  readonly values: Parts[Part][];
}

/** The parts come in the order above. A batch may be empty. */
export type EntryBatch = { [Part in keyof Parts]: Batch<Part> }[keyof Parts];

/** `undefined` stands for a step of work that gave no entry. */
type Row<Part extends keyof Parts> = Entry<string, Parts[Part]> | undefined;

/** The cast is safe, because `StoreObserver.makeQueue` makes every queue of a store. */
function savable<Item, Score>(queue: PriorityQueue<Item, Score>): SavableQueue<Item, Score> {
  return queue as SavableQueue<Item, Score>;
}

export function* prepareBatches(entries: StoreEntries): Generator<void> {
  yield* savable(entries.ready).prepareToSave();
  yield* savable(entries.delayed).prepareToSave();
  yield* savable(entries.timeline.times).prepareToSave();
  if (entries.attempts.counts) yield* savable(entries.attempts.counts).prepareToSave();
}

export function* batchesOf(
  entries: StoreEntries,
  clock: WallClock,
  batchSize: number,
): Generator<EntryBatch> {
  const ready = savable(entries.ready).entriesNow();
  const delayed = savable(entries.delayed).entriesNow();
  const times = savable(entries.timeline.times).entriesNow();
  const attempts = entries.attempts.counts ? savable(entries.attempts.counts).entriesNow() : [];
  const dead = savable(entries.dead).entriesNow();
  const leases: Row<"leased">[] = [];
  let areAllFirst = true;

  function* delayedRows(): Generator<Row<"delayed">> {
    // A queue is used as the map, because it grows without long pauses.
    const scores = new PriorityQueue<string>({ scores: "i64" });
    for (const [item, score] of delayed) yield void scores.push(item, score);
    for (const [key, time] of times) {
      const until = clock.toUnix(time);
      if (key instanceof LeaseRecord) {
        areAllFirst &&= key.attempts === 1 && !key.isLast;
        yield void leases.push([key.item, { lease: key, until }]);
      } else if (!(key instanceof WaitTimeout)) {
        yield [key, { score: scores.score(key) as bigint, until }];
      }
    }
    scores.dispose();
  }

  yield* inBatches("ready", ready, batchSize);
  yield* inBatches("delayed", delayedRows(), batchSize);
  if (areAllFirst) yield* inBatches("firstLeases", leases, batchSize);
  else yield* inBatches("leased", leases, batchSize);
  yield* inBatches("attempts", attempts, batchSize);
  yield* inBatches("dead", dead, batchSize);
}

function lastLengths(items: string[]): number {
  let sum = 0;
  for (let at = items.length - MEASURED_AT_ONCE; at < items.length; at++) sum += items[at].length;
  return sum;
}

function* inBatches<Part extends keyof Parts>(
  part: Part,
  rows: Iterable<Row<Part>>,
  batchSize: number,
): Generator<Batch<Part>> {
  let batch: Batch<Part> = { part, items: [], values: [] };
  let steps = 0;
  let characters = 0;
  for (const row of rows) {
    if (row !== undefined) {
      batch.values.push(row[1]);
      if (batch.items.push(row[0]) % MEASURED_AT_ONCE === 0) characters += lastLengths(batch.items);
    }
    if (++steps < batchSize && characters < BATCH_CHARACTERS) continue;
    yield batch;
    batch = { part, items: [], values: [] };
    steps = characters = 0;
  }
  if (batch.items.length > 0) yield batch;
}
