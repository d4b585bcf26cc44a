import type { GridMap } from "./grid-map.ts";

/** The eight directions: four straight, then four diagonal. */
export const STEP_X = Int8Array.of(1, 0, -1, 0, 1, -1, -1, 1);
export const STEP_Y = Int8Array.of(0, 1, 0, -1, 1, 1, -1, -1);
export const STEP_COST = Float64Array.from(STEP_X, (x, way) => (x && STEP_Y[way] ? Math.SQRT2 : 1));

/**
 * One byte a cell, with a bit set for each direction that is open, so that a search needs no
 * bounds checks. A diagonal may not cut a corner: both cells beside it must be free.
 */
export function findOpenMoves({ width, height, free }: GridMap): Uint8Array {
  const isFree = (x: number, y: number): boolean =>
    x >= 0 && x < width && y >= 0 && y < height && free[y * width + x] === 1;
  const moves = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!isFree(x, y)) continue;
      for (let way = 0; way < STEP_X.length; way++) {
        const toX = x + STEP_X[way];
        const toY = y + STEP_Y[way];
        if (isFree(toX, toY) && isFree(toX, y) && isFree(x, toY)) moves[y * width + x] |= 1 << way;
      }
    }
  }
  return moves;
}
