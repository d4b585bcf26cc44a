// An AsyncQueue's snapshot. Its options, items and scores are written as a PriorityQueue's are.

import { checkOptionNames, describe } from "../api/errors.ts";
import { type JsonSnapshot, PriorityQueue, QueueFullError, SnapshotError } from "../index.ts";
import {
  damaged,
  QUEUE_OPTIONS,
  readJson,
  restoredOptions,
  revived,
  type Snapshot,
  versionFor,
  writeJson,
} from "../internal/index.ts";
import { type EntryState, STATES } from "../waiting/states.ts";
import type { AsyncCore } from "./async-core.ts";
import type { Entries } from "./entries.ts";
import { LeaseRecord } from "./lease-record.ts";
import { listEntries } from "./list.ts";

const FORMAT = "wasm-pqueue/async";
const VERSION = 1;
const RESTORE_OPTIONS = [...QUEUE_OPTIONS, "revive"];

interface SavedEntry {
  state: EntryState;
  item: unknown;
  score: unknown;
  attempts: number;
  /** When a delay ends, in Unix milliseconds. */
  until?: number;
  /**
   * For a lease, the index of another entry with the same item, since JSON would turn one object
   * into two.
   */
  sameAs?: number;
}

/** What an `AsyncQueue`'s `toJSON` gives. docs/async.md describes it. */
export interface AsyncJsonSnapshot extends Omit<JsonSnapshot, "format" | "entries"> {
  format: "wasm-pqueue/async";
  entries: SavedEntry[];
}

type AnyEntries = Entries<unknown, unknown>;

export function saveJobs<Item, Score>(core: AsyncCore<Item, Score>): AsyncJsonSnapshot {
  const entries = core.beginReadAll();
  const saved = STATES.flatMap((state) =>
    listEntries(entries, state, Infinity).map((entry): SavedEntry => ({ state, ...entry })),
  );
  const unixAtZero = Date.now() - performance.now();
  for (const entry of saved) {
    if (entry.state !== "delayed") continue;
    entry.until = Math.ceil(unixAtZero + (entries.timeline.times.score(entry.item as Item) ?? 0));
  }
  if (entries.leased > 0) linkLeases(saved);
  const empty = new PriorityQueue<Item, Score>({ ...core.options, capacity: 0, engine: "js" });
  const { entries: pairs, ...header } = writeJson({
    options: readJson(empty.toJSON()).options,
    items: saved.map(({ item }) => item),
    scores: saved.map(({ score }) => score),
  });
  for (const [index, entry] of saved.entries()) [entry.item, entry.score] = pairs[index];
  return { ...header, format: FORMAT, version: VERSION, entries: saved };
}

function linkLeases(saved: SavedEntry[]): void {
  const targets = new Map<unknown, number>();
  for (const [index, { state, item }] of saved.entries()) {
    if (state === "leased" && !targets.has(item)) targets.set(item, index);
  }
  for (const [index, { state, item }] of saved.entries()) {
    if (state !== "leased" && targets.has(item)) targets.set(item, index);
  }
  for (const [index, entry] of saved.entries()) {
    const target = targets.get(entry.item);
    if (target !== undefined && target !== index) entry.sameAs = target;
  }
}

/** Checks a snapshot. Gives the options for its queue, and a function that fills that queue. */
export function openJobs(
  json: unknown,
  given: object = {},
): [options: object, fill: (core: AsyncCore<unknown, unknown>) => void] {
  // `readJson` throws the usual error for this.
  if (typeof json !== "object" || json === null) readJson(json);
  const { format, version, entries: saved, ...header } = json as AsyncJsonSnapshot;
  if (format !== FORMAT) {
    throw new SnapshotError(
      `The snapshot is not an AsyncQueue's: its format is ${describe(format)}`,
    );
  }
  if (version !== VERSION) {
    throw new SnapshotError(
      `The snapshot has format version ${describe(version)}, but this release reads version ${VERSION}`,
    );
  }
  if (!Array.isArray(saved)) throw damaged(`entries is ${describe(saved)}`);
  for (const [index, entry] of saved.entries()) checkEntry(entry, index, saved);
  const snapshot = readJson({
    ...header,
    format: "wasm-pqueue",
    version: versionFor(header.ties ?? "fifo"),
    entries: saved.map(({ item, score }) => [item, score]),
  });
  checkOptionNames(given, RESTORE_OPTIONS);
  const { revive, ...queueOptions } = given as { revive?: unknown };
  const options = restoredOptions(snapshot, queueOptions);
  // Linked entries get the same object first, so that they share one call of `revive`.
  const items = saved.map(({ sameAs }, index) => snapshot.items[sameAs ?? index]);
  const restored = revived(
    { ...snapshot, items },
    typeof revive === "function" ? onceForEach(revive as never) : revive,
  );
  return [options, (core) => fill(core, saved, restored)];
}

function onceForEach(revive: (item: unknown) => unknown): (item: unknown) => unknown {
  const results = new Map<unknown, unknown>();
  return (item) => results.get(item) ?? results.set(item, revive(item)).get(item);
}

function checkEntry(entry: SavedEntry | null, index: number, saved: SavedEntry[]): void {
  const { state, attempts, until, sameAs } = (entry ?? {}) as SavedEntry;
  const check = (name: string, value: unknown, isValid: boolean): void => {
    if (!isValid) throw damaged(`entry ${index} has ${name} ${describe(value)}`);
  };
  check("state", state, STATES.includes(state));
  const least = state === "leased" || state === "dead" ? 1 : 0;
  check("attempts", attempts, Number.isSafeInteger(attempts) && attempts >= least);
  check("until", until, state === "delayed" ? Number.isFinite(until) : until === undefined);
  if (sameAs === undefined) return;
  const target = Number.isInteger(sameAs) ? saved[sameAs] : undefined;
  check(
    "sameAs",
    sameAs,
    state === "leased" && target !== undefined && target?.sameAs === undefined,
  );
}

function fill(core: AsyncCore<unknown, unknown>, saved: SavedEntry[], snapshot: Snapshot): void {
  const { entries } = core;
  const decoded = saved.map((entry, index): SavedEntry => {
    const [item, score] = checkPair(entries, snapshot.items[index], snapshot.scores[index]);
    return { ...entry, item, score };
  });
  const inState = (wanted: EntryState): SavedEntry[] =>
    decoded.filter(({ state }) => state === wanted);
  const checkRoom = (item: unknown): void => {
    if (!entries.hasRoomFor(item)) throw new QueueFullError(core.options.maxSize as number);
  };
  const ready = inState("ready");
  const unixAtZero = Date.now() - performance.now();
  for (const entry of [
    ...(snapshot.options.ties === "lifo" ? [...ready].reverse() : ready),
    ...inState("delayed"),
    ...inState("dead"),
  ]) {
    checkRoom(entry.item);
    restoreEntry(entries, entry, unixAtZero);
  }
  let index = 0;
  for (const item of entries.ready.items()) {
    if (!Object.is(item, ready[index].item)) {
      throw new SnapshotError(`The snapshot is out of order at ready entry ${index}`);
    }
    index++;
  }
  for (const { item, score, attempts } of inState("leased")) {
    const lease = new LeaseRecord(item, score, attempts, false);
    checkRoom(item);
    entries.addLease(lease, Infinity);
    entries.requeue(lease, 0);
  }
}

function checkPair(entries: AnyEntries, item: unknown, score: unknown): [unknown, unknown] {
  // `entries.check` would fill in a default score.
  if (score === undefined) throw damaged("an entry has no score");
  try {
    return entries.check(item, score);
  } catch (cause) {
    throw damaged((cause as Error).message, { cause });
  }
}

function restoreEntry(entries: AnyEntries, entry: SavedEntry, unixAtZero: number): void {
  const { state, item, score, attempts, until } = entry;
  if (entries.hasEntryFor(item)) throw damaged("it repeats an item that is not leased");
  if (state === "dead") {
    entries.markDead(item, { score, attempts });
    return;
  }
  entries.put(item, score, until === undefined ? undefined : until - unixAtZero);
  entries.setAttempts(item, attempts);
}
