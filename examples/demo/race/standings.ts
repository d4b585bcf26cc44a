import type { Race } from "./race.ts";

/** A difference in time below this share is within what two runs of one queue show. */
const LEVEL = 0.1;
/** Figures are withheld while the clock's steps could put them out by more than this share. */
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
  /** Missing if the clock is too coarse for so little work. */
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
  // Each reading is out by up to a step either way, so the error of their sum grows as a root.
  const clockError = clockStep * Math.sqrt(frames);
  const isTimed = lanes.every((totals) => clockError < MAX_CLOCK_ERROR * totals.simulation);
  return {
    frames,
    events: lanes[0].events,
    fingerprints: lanes.map(({ fingerprint }) => fingerprint),
    isSameResult: lanes.every(({ fingerprint }) => fingerprint === bare.fingerprint),
    costs: isTimed ? costs : undefined,
  };
}

/** Says which of two times is the shorter, and by how much. */
export function compare(names: readonly string[], [first, second]: readonly number[]): string {
  const [least, most] = [Math.min(first, second), Math.max(first, second)];
  if (most <= least * (1 + LEVEL)) return "about level";
  const winner = names[first < second ? 0 : 1];
  return least > 0 ? `${winner} is ${(most / least).toFixed(1)}× as fast` : `${winner} is faster`;
}
