import { seededRandom } from "../random.ts";
import type { GridMap } from "./grid-map.ts";
import { findOpenMoves, STEP_COST, STEP_X, STEP_Y } from "./grid-moves.ts";
import { MIN_TOLERANCE, type Scenario } from "./scenarios.ts";

const CELLS_PER_BUILDING = 200;
const MAX_BUILDING_SIDE = 16;
/** One search gives the distance to every cell, so several scenarios share each start. */
const GOALS_PER_START = 10;

/** A square town of rectangular buildings. The same arguments give the same map. */
export function generateMap(side: number, seed = 1): GridMap {
  const random = seededRandom(seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  const free = new Uint8Array(side * side).fill(1);
  for (let count = Math.floor(free.length / CELLS_PER_BUILDING); count > 0; count--) {
    const left = below(side);
    const top = below(side);
    const right = Math.min(side, left + 1 + below(MAX_BUILDING_SIDE));
    const bottom = Math.min(side, top + 1 + below(MAX_BUILDING_SIDE));
    for (let y = top; y < bottom; y++) free.fill(0, y * side + left, y * side + right);
  }
  return { width: side, height: side, free };
}

/** Random pairs of connected cells, with lengths that were found without a priority queue. */
export function generateScenarios(map: GridMap, count: number, seed = 1): Scenario[] {
  const random = seededRandom(seed);
  const pick = (cells: Uint32Array): number => cells[Math.floor(random() * cells.length)];
  const freeCells = Uint32Array.from(map.free.keys()).filter((cell) => map.free[cell] === 1);
  if (freeCells.length === 0) throw new RangeError("the map has no free cell to start from");

  const moves = findOpenMoves(map);
  const scenarios: Scenario[] = [];
  while (scenarios.length < count) {
    const start = pick(freeCells);
    const lengths = floodLengths(moves, map.width, start);
    const reachable = freeCells.filter((cell) => lengths[cell] < Infinity);
    for (let left = Math.min(GOALS_PER_START, count - scenarios.length); left > 0; left--) {
      const goal = pick(reachable);
      scenarios.push({ start, goal, length: lengths[goal], tolerance: MIN_TOLERANCE });
    }
  }
  return scenarios;
}

/** Bellman, Ford and Moore's method: relax each cell's neighbours until no distance changes. */
function floodLengths(moves: Uint8Array, width: number, start: number): Float64Array {
  const lengths = new Float64Array(moves.length).fill(Infinity);
  const isWaiting = new Uint8Array(moves.length);
  lengths[start] = 0;
  for (let wave = [start]; wave.length > 0; ) {
    const nextWave: number[] = [];
    for (const cell of wave) {
      isWaiting[cell] = 0;
      for (let way = 0; way < STEP_COST.length; way++) {
        if ((moves[cell] & (1 << way)) === 0) continue;
        const next = cell + STEP_Y[way] * width + STEP_X[way];
        const length = lengths[cell] + STEP_COST[way];
        if (length >= lengths[next]) continue;
        lengths[next] = length;
        if (!isWaiting[next]) nextWave.push(next);
        isWaiting[next] = 1;
      }
    }
    wave = nextWave;
  }
  return lengths;
}
