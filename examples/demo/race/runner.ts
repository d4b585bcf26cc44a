import { ENTRANTS, type EntrantName } from "../queues/entrants.ts";
import type { EventQueue } from "../queues/event-queue.ts";
import { ScriptedQueue } from "../queues/scripted-queue.ts";
import { type Scene, Spirals } from "../scene/spirals.ts";
import { fold } from "./fingerprint.ts";

const TICKS_PER_FRAME = 200_000;

export interface Setup {
  readonly scene: Scene;
  /** The queue to use. If there is none, each frame needs a `script` that lists its events. */
  readonly entrant?: EntrantName;
}

export interface FrameOrder {
  readonly isLast: boolean;
  readonly script?: Uint32Array;
}

export interface FrameResult {
  readonly milliseconds: number;
  /** The cell of each event, in order. */
  readonly events: Uint32Array;
  readonly colours: Uint8Array;
  /** A hash of all events so far. After the last frame it covers every cell's state too. */
  readonly fingerprint: number;
  readonly engine: EventQueue["engine"];
}

/** Runs one copy of a scene, a frame at a time. */
export class Runner {
  private readonly scripted = new ScriptedQueue();
  private readonly queue: EventQueue;
  private readonly spirals: Spirals;
  private frames = 0;
  private fingerprint = 0;

  constructor({ scene, entrant }: Setup) {
    this.queue = entrant ? ENTRANTS[entrant](scene.columns * scene.rows) : this.scripted;
    this.spirals = new Spirals(scene, this.queue);
  }

  runFrame({ isLast, script }: FrameOrder): FrameResult {
    const { spirals } = this;
    if (script) this.scripted.follow(script);
    const start = performance.now();
    const events = spirals.advance(++this.frames * TICKS_PER_FRAME);
    const milliseconds = performance.now() - start;

    this.fingerprint = fold(this.fingerprint, events);
    if (isLast) this.fingerprint = fold(fold(this.fingerprint, spirals.colours), spirals.dueTimes);
    return {
      milliseconds,
      events: events.slice(),
      colours: spirals.colours.slice(),
      fingerprint: this.fingerprint,
      engine: this.queue.engine,
    };
  }
}
