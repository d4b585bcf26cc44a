import { seededRandom } from "../../examples/random.ts";
import { ensure } from "../suite.ts";

export type Width = "u32" | "f64";
export type Scores = Uint32Array | Float64Array;

/** Integers below this are never boxed by V8, which is the rivals' best case. */
export const SCORE_RANGE = 2 ** 30;

/** Small queues go through fresh data many times in a run, so no branch predictor can learn it. */
export function repeatsFor(size: number): number {
  return Math.ceil(2 ** 17 / size);
}

export function makeScores(
  width: Width,
  count: number,
  range: number = SCORE_RANGE,
  seed: number = 1,
): Scores {
  const random = seededRandom(seed);
  const scores = width === "u32" ? new Uint32Array(count) : new Float64Array(count);
  for (let index = 0; index < count; index++) {
    // The second draw fills the low bits of a double.
    scores[index] = (random() + random() / 2 ** 32) * range;
  }
  return scores;
}

export function indices(count: number): Uint32Array {
  return new Uint32Array(count).map((_zero, index) => index);
}

/** Checks that each run of `size` in `popped` has every id once, by rising score. */
export function checkDrained(
  popped: ArrayLike<number>,
  size: number,
  scoreOf: (id: number, repeat: number) => number,
): void {
  for (let repeat = 0; repeat < popped.length / size; repeat++) {
    const seen = new Uint8Array(size);
    let last = -Infinity;
    for (let index = 0; index < size; index++) {
      const id = popped[repeat * size + index];
      ensure(seen[id]++ === 0, "each item once");
      ensure(scoreOf(id, repeat) >= last, "scores in order");
      last = scoreOf(id, repeat);
    }
  }
}
