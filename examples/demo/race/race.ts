import type { FrameOrder, FrameResult } from "./runner.ts";

export interface FrameSource {
  runFrame(order: FrameOrder): FrameResult | Promise<FrameResult>;
}

export interface Lane {
  readonly source: FrameSource;
  /** Shows a frame, and gives the milliseconds that it took. */
  draw(frame: FrameResult): number;
}

/** A lane's sums from the start to the end of some frame. Times are in milliseconds. */
export interface Totals {
  readonly simulation: number;
  readonly drawing: number;
  readonly events: number;
  readonly fingerprint: number;
}

const AT_START: Totals = { simulation: 0, drawing: 0, events: 0, fingerprint: 0 };

/**
 * Each lane runs the same frames with its own queue. Lanes take turns, so that they never compete
 * for the processor. The one that has used the least time goes next, so the faster one gets ahead.
 */
export class Race {
  readonly frameCount: number;
  /** By lane, then by the number of frames run. */
  readonly totals: Totals[][];
  /** The totals of the run with no queue, which replays each frame once any lane has run it. */
  readonly withoutQueue: Totals[] = [AT_START];
  private readonly lanes: readonly Lane[];
  private readonly scripted: FrameSource;

  constructor(lanes: readonly Lane[], scripted: FrameSource, frameCount: number) {
    this.lanes = lanes;
    this.scripted = scripted;
    this.frameCount = frameCount;
    this.totals = lanes.map(() => [AT_START]);
  }

  get isOver(): boolean {
    return this.unfinished().length === 0;
  }

  framesRun(lane: number): number {
    return this.totals[lane].length - 1;
  }

  /** Drawing is left out: it is the same work for all, and its noise would decide a small race. */
  private timeUsed(lane: number): number {
    return this.totals[lane][this.framesRun(lane)].simulation;
  }

  /** Runs frames until the leading unfinished lane has gained one frame. */
  async advance(): Promise<void> {
    const front = Math.max(...this.unfinished().map((lane) => this.framesRun(lane)));
    while (!this.isOver) {
      const [lane] = this.unfinished().sort((a, b) => this.timeUsed(a) - this.timeUsed(b));
      await this.runFrame(lane);
      if (this.framesRun(lane) > front) return;
    }
  }

  private unfinished(): number[] {
    return [...this.lanes.keys()].filter((lane) => this.framesRun(lane) < this.frameCount);
  }

  private async runFrame(lane: number): Promise<void> {
    const isLast = this.framesRun(lane) + 1 === this.frameCount;
    const frame = await this.lanes[lane].source.runFrame({ isLast });
    addFrame(this.totals[lane], frame, this.lanes[lane].draw(frame));
    if (this.withoutQueue.length >= this.totals[lane].length) return;
    addFrame(this.withoutQueue, await this.scripted.runFrame({ isLast, script: frame.events }), 0);
  }
}

function addFrame(history: Totals[], frame: FrameResult, drawing: number): void {
  const before = history[history.length - 1];
  history.push({
    simulation: before.simulation + frame.milliseconds,
    drawing: before.drawing + drawing,
    events: before.events + frame.events.length,
    fingerprint: frame.fingerprint,
  });
}
