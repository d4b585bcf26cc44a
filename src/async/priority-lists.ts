import { badArgument } from "../api/errors.ts";
import { Heap } from "../index.ts";

/**
 * An element of a list. Once removed it cannot be added again, so a task that returns needs a new
 * one.
 */
export interface ListEntry {
  readonly priority: number;
  isWaiting: boolean;
}

/**
 * The entries of one priority, in order from `head`. Removed entries leave gaps, which `shift`
 * skips.
 */
interface PriorityList<Waiting> {
  readonly priority: number;
  entries: (Waiting | undefined)[];
  head: number;
  size: number;
}

/** A list is compacted when its gaps outnumber its entries by more than this. */
const SPARE_GAPS = 32;
/** Empty lists are kept for reuse, until there are this many lists beyond two for each entry. */
const SPARE_LISTS = 64;

/**
 * A FIFO list for each priority, and a heap of the lists, highest first. Task pools have many tasks
 * and few priorities, so most calls never reach the heap. A task can also go back to the head of
 * its list, which a heap alone would not allow.
 */
export class PriorityLists<Waiting extends ListEntry> {
  size = 0;
  readonly #byPriority = new Map<number, PriorityList<Waiting>>();
  readonly #heap = new Heap<PriorityList<Waiting>>();
  /** Caches the top of the heap. */
  #top: PriorityList<Waiting> | undefined = undefined;

  add(entry: Waiting, end: "first" | "last"): void {
    const list = this.#byPriority.get(entry.priority) ?? this.#open(entry.priority);
    if (list.entries.length > 2 * list.size + SPARE_GAPS) closeGaps(list);
    if (end === "last") list.entries.push(entry);
    else if (list.head > 0) list.entries[--list.head] = entry;
    else list.entries.unshift(entry);
    list.size++;
    this.size++;
  }

  shift(): Waiting | undefined {
    if (this.size === 0) return undefined;
    const list = this.#top?.size ? this.#top : this.#findTop();
    let entry: Waiting | undefined;
    do {
      entry = list.entries[list.head];
      list.entries[list.head++] = undefined;
    } while (!entry?.isWaiting);
    this.#leave(list, entry);
    return entry;
  }

  /** The entry must still be waiting. */
  remove(entry: Waiting): void {
    const list = this.#byPriority.get(entry.priority) as PriorityList<Waiting>;
    this.#leave(list, entry);
    if (list.size === 0 || list.entries.length > 2 * list.size + SPARE_GAPS) closeGaps(list);
  }

  /** In the order in which they will leave. */
  entriesOf(priority: number): Waiting[] {
    return waitingIn(this.#byPriority.get(priority)?.entries ?? []);
  }

  /** All entries. Only those of the same priority are in order. */
  entries(): Waiting[] {
    return [...this.#byPriority.keys()].flatMap((priority) => this.entriesOf(priority));
  }

  #leave(list: PriorityList<Waiting>, entry: Waiting): void {
    entry.isWaiting = false;
    list.size--;
    this.size--;
  }

  #open(priority: number): PriorityList<Waiting> {
    checkPriority(priority);
    if (this.#heap.size > 2 * this.size + SPARE_LISTS) this.#dropEmptyLists();
    const list: PriorityList<Waiting> = { priority, entries: [], head: 0, size: 0 };
    this.#heap.push(list, priority);
    this.#byPriority.set(priority, list);
    this.#top = undefined;
    return list;
  }

  #findTop(): PriorityList<Waiting> {
    for (;;) {
      const list = this.#heap.peek() as PriorityList<Waiting>;
      this.#top = list;
      if (list.size > 0) return list;
      this.#heap.pop();
      this.#byPriority.delete(list.priority);
    }
  }

  #dropEmptyLists(): void {
    this.#heap.retain(({ size, priority }) => {
      if (size === 0) this.#byPriority.delete(priority);
      return size > 0;
    });
  }
}

function waitingIn<Waiting extends ListEntry>(entries: (Waiting | undefined)[]): Waiting[] {
  return entries.filter((entry): entry is Waiting => entry?.isWaiting === true);
}

function closeGaps<Waiting extends ListEntry>(list: PriorityList<Waiting>): void {
  list.entries = waitingIn(list.entries);
  list.head = 0;
}

export function checkPriority(priority: unknown): void {
  if (typeof priority === "number" && !Number.isNaN(priority)) return;
  throw badArgument("priority", priority, "a number other than NaN", "number");
}
