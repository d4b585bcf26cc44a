import { badArgument } from "../api/errors.ts";
import { Heap } from "../index.ts";

/** What a lane holds. It waits once: to come back, a task needs a new one. */
export interface Place {
  readonly priority: number;
  isWaiting: boolean;
}

/** The places of one priority, in order from `head`. Those that have left are skipped later. */
interface Lane<Waiting> {
  readonly priority: number;
  places: (Waiting | undefined)[];
  head: number;
  size: number;
}

/** Gaps that a lane may have, beyond one for each place. */
const SPARE_GAPS = 32;
/** Empty lanes that may wait to be used again, beyond one for each value. */
const SPARE_LANES = 64;

/**
 * A list for each priority, and a heap of the lists, highest first. Task pools have many tasks and
 * few priorities, so most calls never reach the heap; and a task can go back to the head of its equals.
 */
export class Lanes<Waiting extends Place> {
  size = 0;
  readonly #byPriority = new Map<number, Lane<Waiting>>();
  readonly #heap = new Heap<Lane<Waiting>>();
  /** The heap's first, unless that has to be looked up. */
  #top: Lane<Waiting> | undefined = undefined;

  add(place: Waiting, end: "first" | "last"): void {
    const lane = this.#byPriority.get(place.priority) ?? this.#open(place.priority);
    if (lane.places.length > 2 * lane.size + SPARE_GAPS) closeGaps(lane);
    if (end === "last") lane.places.push(place);
    else if (lane.head > 0) lane.places[--lane.head] = place;
    else lane.places.unshift(place);
    lane.size++;
    this.size++;
  }

  shift(): Waiting | undefined {
    if (this.size === 0) return undefined;
    const lane = this.#top?.size ? this.#top : this.#findTop();
    let place: Waiting | undefined;
    do {
      place = lane.places[lane.head];
      lane.places[lane.head++] = undefined;
    } while (!place?.isWaiting);
    this.#leave(lane, place);
    return place;
  }

  /** Takes a place that is waiting. */
  remove(place: Waiting): void {
    const lane = this.#byPriority.get(place.priority) as Lane<Waiting>;
    this.#leave(lane, place);
    if (lane.size === 0 || lane.places.length > 2 * lane.size + SPARE_GAPS) closeGaps(lane);
  }

  /** In the order in which they will leave. */
  placesOf(priority: number): Waiting[] {
    return waitingIn(this.#byPriority.get(priority)?.places ?? []);
  }

  /** Those of one priority are in order. */
  places(): Waiting[] {
    return [...this.#byPriority.keys()].flatMap((priority) => this.placesOf(priority));
  }

  #leave(lane: Lane<Waiting>, place: Waiting): void {
    place.isWaiting = false;
    lane.size--;
    this.size--;
  }

  #open(priority: number): Lane<Waiting> {
    checkPriority(priority);
    if (this.#heap.size > 2 * this.size + SPARE_LANES) this.#dropEmptyLanes();
    const lane: Lane<Waiting> = { priority, places: [], head: 0, size: 0 };
    this.#heap.push(lane, priority);
    this.#byPriority.set(priority, lane);
    this.#top = undefined;
    return lane;
  }

  #findTop(): Lane<Waiting> {
    for (;;) {
      const lane = this.#heap.peek() as Lane<Waiting>;
      this.#top = lane;
      if (lane.size > 0) return lane;
      this.#heap.pop();
      this.#byPriority.delete(lane.priority);
    }
  }

  #dropEmptyLanes(): void {
    this.#heap.retain(({ size, priority }) => {
      if (size === 0) this.#byPriority.delete(priority);
      return size > 0;
    });
  }
}

function waitingIn<Waiting extends Place>(places: (Waiting | undefined)[]): Waiting[] {
  return places.filter((place): place is Waiting => place?.isWaiting === true);
}

function closeGaps<Waiting extends Place>(lane: Lane<Waiting>): void {
  lane.places = waitingIn(lane.places);
  lane.head = 0;
}

export function checkPriority(priority: unknown): void {
  if (typeof priority === "number" && !Number.isNaN(priority)) return;
  throw badArgument("priority", priority, "a number other than NaN", "number");
}
