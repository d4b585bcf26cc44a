import type { Race } from "./race.ts";

/** Earlier frames have few events, and mostly time the browser's compiler. */
const MIN_FRAMES = 20;
/** Over fewer events the lead keeps changing, so a race this small is judged only at its end. */
const MIN_EVENTS = 500_000;
/** Times are withheld while the clock's resolution could make them wrong by over this fraction. */
const MAX_CLOCK_ERROR = 0.05;

/** The milliseconds of a lane's mean frame. */
export interface FrameCost {
  readonly queue: number;
  readonly rules: number;
  /** The mean of all lanes, since they draw the same pictures. */
  readonly drawing: number;
  readonly whole: number;
}

/** The lanes compared over the frames that all have run. */
export interface Standings {
  readonly frames: number;
  readonly events: number;
  readonly fingerprints: readonly number[];
  readonly isSameResult: boolean;
  /** Whether enough of the race has run to say which lane is faster. */
  readonly canJudge: boolean;
  /** Missing in the first frames, and while the clock is too coarse for so little work. */
  readonly costs?: readonly FrameCost[];
}

export function standingsOf(race: Race, clockStep: number): Standings {
  const frames = Math.min(...race.totals.map((history) => history.length - 1));
  const lanes = race.totals.map((history) => history[frames]);
  const bare = race.withoutQueue[frames];
  const drawing = lanes.reduce((sum, totals) => sum + totals.drawing, 0) / lanes.length;
  const costs = lanes.map((totals): FrameCost => {
    const rules = Math.min(bare.simulation, totals.simulation);
    return {
      queue: (totals.simulation - rules) / frames,
      rules: rules / frames,
      drawing: drawing / frames,
      whole: (totals.simulation + drawing) / frames,
    };
  });
  // Each frame's time has a random error of up to one step. Such errors add up as a square root.
  const clockError = clockStep * Math.sqrt(frames);
  const isTimed =
    frames >= MIN_FRAMES &&
    lanes.every((totals) => clockError < MAX_CLOCK_ERROR * totals.simulation);
  return {
    frames,
    events: lanes[0].events,
    fingerprints: lanes.map(({ fingerprint }) => fingerprint),
    isSameResult: lanes.every(({ fingerprint }) => fingerprint === bare.fingerprint),
    canJudge: race.isOver || (frames >= MIN_FRAMES && lanes[0].events >= MIN_EVENTS),
    costs: isTimed ? costs : undefined,
  };
}
