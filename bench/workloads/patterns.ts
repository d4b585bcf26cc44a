import type { BareHeap } from "../contenders/heaps.ts";
import type { Trial } from "../suite.ts";
import { checkDrained, makeScores, SCORE_RANGE, type Scores, type Width } from "./inputs.ts";

export interface Pattern {
  /** A score from 0 to 1, given how far the fill has come and a random number. */
  score(fraction: number, random: number): number;
  /** A lazy heap has no front until it pops, so pop one entry half way and put it back. */
  readonly popsMidway?: boolean;
}

const TEETH = 100;

export const PATTERNS: Record<string, Pattern> = {
  random: { score: (_fraction, random) => random },
  ascending: { score: (fraction) => fraction },
  descending: { score: (fraction) => 1 - fraction },
  "all equal": { score: () => 0.5 },
  "few distinct": { score: (_fraction, random) => Math.floor(random * 8) / 8 },
  sawtooth: { score: (fraction) => (fraction * TEETH) % 1 },
  "a burst ahead of the front": {
    score: (fraction, random) => (fraction < 0.5 ? 1 + random : random) / 2,
    popsMidway: true,
  },
};

export function patternScores(pattern: Pattern, width: Width, size: number): Scores {
  const scores = makeScores("f64", size, 1).map(
    (random, index) => pattern.score(index / size, random) * SCORE_RANGE,
  );
  return width === "u32" ? new Uint32Array(scores) : scores;
}

export function fillInPattern(heap: BareHeap, pattern: Pattern, width: Width, size: number): Trial {
  const scores = patternScores(pattern, width, size);
  const popped = new Uint32Array(size);
  const fill = (from: number, to: number): void => {
    for (let id = from; id < to; id++) heap.push(id, scores[id]);
  };
  return {
    units: size,
    run(): void {
      fill(0, size >> 1);
      if (pattern.popsMidway) {
        const id = heap.pop() as number;
        heap.push(id, scores[id]);
      }
      fill(size >> 1, size);
      for (let index = 0; index < size; index++) popped[index] = heap.pop() as number;
    },
    check: () => checkDrained(popped, size, (id) => scores[id]),
  };
}
