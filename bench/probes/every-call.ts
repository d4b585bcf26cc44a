import { hrtime } from "node:process";
import { checkDrained } from "../workloads/inputs.ts";
import { SIZE } from "./probe.ts";

export interface TimedQueue {
  push(item: unknown, score: unknown): unknown;
  pop(): unknown;
}

/** Entries that are made before any timing. */
export interface Entries {
  readonly items: readonly unknown[];
  readonly scores: readonly unknown[];
  /** As in `Pattern`. */
  readonly popsMidway?: boolean;
  idOf(item: unknown): number;
  /** Rises in the order of the pops. */
  rankOf(id: number): number;
}

const WARM_UP_SIZE = 100_000;
const WARM_UPS = 4;
/** Short loops are compiled as whole functions in the warm-up, and not again while they run. */
const SLICE = 1000;

/** An array of ready values, so that passing one to a queue boxes nothing. */
export function boxed(count: number, make: (index: number) => unknown): unknown[] {
  const values = new Array<unknown>(count).fill(undefined);
  for (let index = 0; index < count; index++) values[index] = make(index);
  return values;
}

/** A queue's way from empty to full and back, with room for all that it records. */
class Trip {
  private readonly queue: TimedQueue;
  private readonly entries: Entries;
  private readonly popped: unknown[];
  /**
   * One reading ends a call and starts the next. A bigint that goes straight into this array is
   * never allocated, where `performance.now()` leaves garbage whose collection would count as a pause.
   */
  private readonly clock: BigUint64Array;
  private calls = 0;

  constructor(queue: TimedQueue, entries: Entries) {
    const { length } = entries.items;
    this.queue = queue;
    this.entries = entries;
    // Both are filled, so that their pages are in memory.
    this.popped = boxed(length, () => undefined);
    this.clock = new BigUint64Array(2 * length + 3).fill(1n);
  }

  run(): void {
    const { items, popsMidway } = this.entries;
    this.clock[0] = hrtime.bigint();
    for (let from = 0; from < items.length; from += SLICE) {
      if (popsMidway && from === items.length / 2) {
        this.pop(0, 1);
        const id = this.entries.idOf(this.popped[0]);
        this.push(id, id + 1);
      }
      this.push(from, from + SLICE);
    }
    for (let from = 0; from < items.length; from += SLICE) this.pop(from, from + SLICE);
  }

  check(): void {
    checkDrained(this.popped.map(this.entries.idOf), this.popped.length, this.entries.rankOf);
  }

  durations(): Float64Array {
    const { clock, calls } = this;
    return new Float64Array(calls).map((_zero, call) => Number(clock[call + 1] - clock[call]));
  }

  private push(from: number, to: number): void {
    const { items, scores } = this.entries;
    for (let id = from; id < to; id++) {
      this.queue.push(items[id], scores[id]);
      this.clock[++this.calls] = hrtime.bigint();
    }
  }

  private pop(from: number, to: number): void {
    for (let index = from; index < to; index++) {
      this.popped[index] = this.queue.pop();
      this.clock[++this.calls] = hrtime.bigint();
    }
  }
}

/** The nanoseconds of every call from 0 to a million entries and back, shortest first. */
export function timeEveryCall(
  makeQueue: (size: number) => TimedQueue,
  makeEntries: (size: number) => Entries,
): Float64Array {
  const entries = makeEntries(SIZE);
  const few = makeEntries(WARM_UP_SIZE);
  const warmUps = Array.from({ length: WARM_UPS }, () => new Trip(makeQueue(WARM_UP_SIZE), few));
  for (const warmUp of warmUps) warmUp.run();
  const trip = new Trip(makeQueue(SIZE), entries);
  // The entries move to the old generation now. The second collection ends the first's sweeping.
  globalThis.gc?.();
  globalThis.gc?.();
  trip.run();
  // The warm queues live until here, so none is finalised during the timing.
  for (const each of [...warmUps, trip]) each.check();
  return trip.durations().sort();
}
