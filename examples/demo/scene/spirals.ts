import { seededRandom } from "../../random.ts";
import type { EventQueue } from "../queues/event-queue.ts";
import { startPhases } from "./start-phases.ts";

/** Must be a power of two, because `lead` wraps round with a bit mask. */
export const COLOUR_COUNT = 16;
/** A neighbour leads a cell if it is at most this many colours ahead. */
const MAX_LEAD = 7;
/** The mean time that a cell keeps its colour when no neighbour leads it. */
const TICKS_PER_COLOUR = 8_000_000;
/** What each leading neighbour adds to a cell's pace, which is otherwise 1. */
const SPEED_UP = 8;

export interface Scene {
  readonly columns: number;
  readonly rows: number;
  readonly seed: number;
}

/** How many steps round the cycle it is from one colour to another. */
const lead = (from: number, to: number): number => (to - from) & (COLOUR_COUNT - 1);

/**
 * A grid of coupled clocks. Each cell steps round a cycle of colours, and speeds up for each of its
 * four neighbours that is a little ahead of it, which winds the colours into spirals. The queue holds
 * every cell once, scored by the time of its next step. When a cell's pace changes, the rest of its
 * wait is scaled, as in M. Gibson and J. Bruck's next reaction method (2000).
 */
export class Spirals {
  readonly colours: Uint8Array;
  readonly dueTimes: Float64Array;
  private readonly paces: Uint8Array;
  /** What to add to a cell's number to get each of its neighbours. */
  private readonly sides: Int32Array;
  private readonly queue: EventQueue;
  private readonly random: () => number;
  /** The fraction of a tick that separates one cell's times from the next cell's. */
  private readonly tickShare: number;
  private log: Uint32Array;

  constructor({ columns, rows, seed }: Scene, queue: EventQueue) {
    const count = columns * rows;
    this.queue = queue;
    this.random = seededRandom(seed);
    this.tickShare = 1 / count;
    this.sides = Int32Array.of(-1, 1, -columns, columns);
    this.colours = Uint8Array.from(
      startPhases(columns, rows, this.random),
      (phase) => phase * COLOUR_COUNT,
    );
    this.dueTimes = new Float64Array(count);
    this.log = new Uint32Array(count);
    this.paces = new Uint8Array(count);
    for (let cell = 0; cell < count; cell++) this.beginWait(cell, 0);
  }

  /** Runs the events up to `endTime`, and gives their cells in a list that the next call reuses. */
  advance(endTime: number): Uint32Array {
    const { queue, dueTimes } = this;
    let events = 0;
    // No pop is needed: an event gives its cell a new time.
    for (let cell = queue.peek(); cell !== undefined; cell = queue.peek()) {
      if (dueTimes[cell] > endTime) break;
      if (events === this.log.length) this.growLog();
      this.log[events++] = cell;
      this.step(cell, dueTimes[cell]);
    }
    return this.log.subarray(0, events);
  }

  private growLog(): void {
    const log = new Uint32Array(2 * this.log.length);
    log.set(this.log);
    this.log = log;
  }

  private step(cell: number, now: number): void {
    const { colours, sides } = this;
    const colour = (colours[cell] + 1) % COLOUR_COUNT;
    colours[cell] = colour;
    for (let side = 0; side < sides.length; side++) {
      const neighbour = this.wrap(cell + sides[side]);
      const ahead = lead(colours[neighbour], colour);
      if (ahead === 1) this.changePace(neighbour, SPEED_UP, now);
      else if (ahead === MAX_LEAD + 1) this.changePace(neighbour, -SPEED_UP, now);
    }
    this.beginWait(cell, now);
  }

  private beginWait(cell: number, now: number): void {
    const { colours, sides } = this;
    let pace = 1;
    for (let side = 0; side < sides.length; side++) {
      const ahead = lead(colours[cell], colours[this.wrap(cell + sides[side])]);
      pace += SPEED_UP * (+(ahead > 0) & +(ahead <= MAX_LEAD));
    }
    this.paces[cell] = pace;
    this.schedule(cell, now + ((0.5 + this.random()) * TICKS_PER_COLOUR) / pace);
  }

  private changePace(cell: number, change: number, now: number): void {
    const before = this.paces[cell];
    this.paces[cell] = before + change;
    this.schedule(cell, now + ((this.dueTimes[cell] - now) * before) / (before + change));
  }

  /** Queues order ties differently, so each cell adds its own fraction of a tick to avoid ties. */
  private schedule(cell: number, time: number): void {
    const due = Math.floor(time) + 1 + cell * this.tickShare;
    this.dueTimes[cell] = due;
    this.queue.push(cell, due);
  }

  /** The top edge joins the bottom, and the end of each row joins the start of the next. */
  private wrap(cell: number): number {
    const count = this.colours.length;
    return cell < 0 ? cell + count : cell >= count ? cell - count : cell;
  }
}
