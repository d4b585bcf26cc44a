import type { Frontier } from "./frontier.ts";
import type { GridMap } from "./grid-map.ts";
import { findOpenMoves, STEP_COST, STEP_X, STEP_Y } from "./grid-moves.ts";

/** A* on a grid (P. Hart, N. Nilsson and B. Raphael, 1968). One instance serves many searches. */
export class AStar {
  private readonly width: number;
  private readonly moves: Uint8Array;
  private readonly costs: Float64Array;
  /** Each search marks cells as open or closed with two new numbers, so no clearing is needed. */
  private readonly marks: Uint32Array;
  private lastMark = 0;

  constructor(map: GridMap) {
    this.width = map.width;
    this.moves = findOpenMoves(map);
    this.costs = new Float64Array(this.moves.length);
    this.marks = new Uint32Array(this.moves.length);
  }

  /** A search pushes its start cell, and then at most once for each pair of neighbouring cells. */
  get mostPushes(): number {
    return 1 + (this.moves.length * STEP_COST.length) / 2;
  }

  /** The length of a shortest path between two cells, or `Infinity`. Costs are fractional. */
  pathLength(frontier: Frontier, start: number, goal: number): number {
    const { width, moves, costs, marks } = this;
    const reached = ++this.lastMark;
    const settled = ++this.lastMark;
    const goalY = (goal / width) | 0;
    const goalX = goal - goalY * width;

    frontier.clear();
    frontier.push(start, 0);
    costs[start] = 0;
    marks[start] = reached;
    while (frontier.size > 0) {
      const cell = frontier.pop() as number;
      if (marks[cell] === settled) continue;
      if (cell === goal) return costs[cell];
      marks[cell] = settled;

      const y = (cell / width) | 0;
      const x = cell - y * width;
      for (let open = moves[cell]; open !== 0; open &= open - 1) {
        const way = 31 - Math.clz32(open & -open);
        const nextX = x + STEP_X[way];
        const nextY = y + STEP_Y[way];
        const next = nextY * width + nextX;
        const cost = costs[cell] + STEP_COST[way];
        if (marks[next] === settled || (marks[next] === reached && cost >= costs[next])) continue;
        costs[next] = cost;
        marks[next] = reached;
        frontier.push(next, cost + octileDistance(nextX - goalX, nextY - goalY));
      }
    }
    return Infinity;
  }
}

/** The length of the path if nothing were in the way, so never an overestimate. */
function octileDistance(dx: number, dy: number): number {
  const across = Math.abs(dx);
  const down = Math.abs(dy);
  return Math.max(across, down) + (Math.SQRT2 - 1) * Math.min(across, down);
}
