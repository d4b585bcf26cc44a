import type { Scenario } from "../../examples/shortest-path/scenarios.ts";
import { loadStreetMap } from "../workloads/street-map.ts";
import type { MakeWorkload, Workload } from "./program.ts";

type Path = [x: number, y: number][];
type Diagonals = "Never" | "OnlyWhenNoObstacles";

interface Grid {
  clone(): Grid;
}

/** What we use of PathFinding.js, which has no types. */
interface PathFinding {
  Grid: new (walls: number[][]) => Grid;
  AStarFinder: new (options: {
    diagonalMovement: number;
  }) => {
    findPath(fromX: number, fromY: number, toX: number, toY: number, grid: Grid): Path;
  };
  DiagonalMovement: Record<Diagonals, number>;
  Util: { pathLength(path: Path): number };
}

interface Trip extends Scenario {
  grid: Grid;
}

const TRIPS = 4;
const GENERATED_SCENARIOS = 60;

/** Spread over the longest third. */
function longTrips(scenarios: Scenario[]): Scenario[] {
  const sorted = scenarios.toSorted((a, b) => b.length - a.length);
  const stride = Math.floor(sorted.length / 3 / TRIPS);
  return Array.from({ length: TRIPS }, (_hole, index) => sorted[index * stride]);
}

/** A* across a town. Many scores tie, so two queues may search different areas. */
export function gridRoutes(diagonals: Diagonals): MakeWorkload<{ default: PathFinding }> {
  return async ({ default: library }, readData): Promise<Workload<Trip, Path>> => {
    const { map, scenarios } = await loadStreetMap(readData, GENERATED_SCENARIOS);
    const { width, height, free } = map;
    const walls = Array.from({ length: height }, (_hole, y) =>
      Array.from(free.subarray(y * width, (y + 1) * width), (isFree) => 1 - isFree),
    );
    const grid = new library.Grid(walls);
    const finder = new library.AStarFinder({
      diagonalMovement: library.DiagonalMovement[diagonals],
    });
    const place = (cell: number): [number, number] => [cell % width, Math.floor(cell / width)];
    return {
      queries: longTrips(scenarios).map((scenario) => ({ ...scenario, grid })),
      refresh(trip): void {
        trip.grid = grid.clone();
      },
      ask: (trip) => finder.findPath(...place(trip.start), ...place(trip.goal), trip.grid),
      answer: (path) => library.Util.pathLength(path),
    };
  };
}
