import { AStar } from "../../examples/shortest-path/a-star.ts";
import { Dijkstra, sumOfDistances } from "../../examples/shortest-path/dijkstra.ts";
import type { Frontier } from "../../examples/shortest-path/frontier.ts";
import { matchesLength } from "../../examples/shortest-path/scenarios.ts";
import { HEAPS } from "../contenders/heaps.ts";
import { ensure, type ReadData, type Trial } from "../suite.ts";
import { loadRoads } from "./roads.ts";
import { loadStreetMap } from "./street-map.ts";

/** Makes a queue that can hold every node. */
export type MakeFrontier = (nodeCount: number) => Frontier;

const SOURCES = [0, 99_999, 199_999];
const PATHS = 60;

/** Whole searches on the New York roads, or on generated ones. A unit is a search, in ms. */
export async function dijkstra(make: MakeFrontier, readData: ReadData): Promise<Trial> {
  const graph = await loadRoads(readData);
  const search = new Dijkstra(graph);
  const frontier = make(graph.nodeCount);
  const total = (queue: Frontier): number =>
    SOURCES.reduce((sum, source) => sum + sumOfDistances(search.distancesFrom(queue, source)), 0);
  let answer = 0;
  return {
    units: SOURCES.length * 1e6,
    run(): void {
      answer = total(frontier);
    },
    check: () => ensure(answer === total(HEAPS.tinyqueue("f64")), "the distances of tinyqueue"),
  };
}

/** Paths of all lengths across Berlin, or across a generated map. A unit is a path, in ms. */
export async function aStar(make: MakeFrontier, readData: ReadData): Promise<Trial> {
  const { map, scenarios: all } = await loadStreetMap(readData, PATHS);
  const scenarios = all.filter((_row, index) => index % Math.floor(all.length / PATHS) === 0);
  const search = new AStar(map);
  const frontier = make(map.free.length);
  let lengths: number[] = [];
  return {
    units: scenarios.length * 1e6,
    run(): void {
      lengths = scenarios.map(({ start, goal }) => search.pathLength(frontier, start, goal));
    },
    check: () =>
      ensure(
        scenarios.every((row, at) => matchesLength(row, lengths[at])),
        "the known lengths",
      ),
  };
}
