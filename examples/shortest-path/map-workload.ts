import { existsSync } from "node:fs";
import { basename, dirname, join, resolve, win32 } from "node:path";
import { AStar } from "./a-star.ts";
import { generateMap, generateScenarios } from "./generate-map.ts";
import { type GridMap, parseMap } from "./grid-map.ts";
import { blameFile, InputError, readInput } from "./read-input.ts";
import {
  checkRowFitsMap,
  matchesLength,
  parseScenarios,
  type Scenario,
  type ScenarioRow,
} from "./scenarios.ts";
import { formatCount, type Verdict, type Workload } from "./workload.ts";

const GENERATED_SIDE = 512;
const GENERATED_PATHS = 100;
const MAX_MISMATCHES_SHOWN = 10;

interface Route {
  readonly name: string;
  readonly finder: AStar;
  readonly scenario: Scenario;
}

export function generatedMapWorkload(count = GENERATED_PATHS): Workload {
  const map = generateMap(GENERATED_SIDE);
  const finder = new AStar(map);
  const routes = generateScenarios(map, count).map((scenario, index) => ({
    name: `path ${index + 1}`,
    finder,
    scenario,
  }));
  return routeWorkload(`a generated ${map.width}×${map.height} map`, "Bellman-Ford", routes);
}

/** The scenarios of a `.scen` file: all of them, or `count` spread evenly over it. */
export function scenarioWorkload(path: string, count = Infinity): Workload {
  const loaded = new Map<string, { map: GridMap; finder: AStar }>();
  const routes = readInput(path, parseScenarios).map((row) => {
    let place = loaded.get(row.mapName);
    if (!place) {
      const map = readInput(findMap(path, row), parseMap);
      place = { map, finder: new AStar(map) };
      loaded.set(row.mapName, place);
    }
    const { map, finder } = place;
    blameFile(path, () => checkRowFitsMap(row, map));
    return { name: `line ${row.line}`, finder, scenario: row };
  });
  return routeWorkload(basename(path), "published", spreadSample(routes, count));
}

/** Rows often name a map by its path in the author's collection, with either kind of slash. */
function findMap(scenarioPath: string, row: ScenarioRow): string {
  const folder = dirname(scenarioPath);
  const beside = join(folder, win32.basename(row.mapName));
  const found = [resolve(folder, row.mapName), beside].find(existsSync);
  if (found) return found;
  throw new InputError(
    `${scenarioPath}, line ${row.line}: its map is missing; put it at ${beside}`,
  );
}

/** A file is sorted by path length, so its first rows alone would all be short paths. */
function spreadSample<Item>(items: Item[], count: number): Item[] {
  if (count >= items.length) return items;
  return Array.from({ length: count }, (_, at) => items[Math.floor((at * items.length) / count)]);
}

function routeWorkload(place: string, reference: string, routes: Route[]): Workload {
  return {
    title: `A* on ${place}`,
    scores: "f64",
    mostPushes: routes.reduce((most, { finder }) => Math.max(most, finder.mostPushes), 0),
    searches: routes.map(({ finder, scenario }) => {
      return (frontier) => finder.pathLength(frontier, scenario.start, scenario.goal);
    }),
    judge: (lengths) => judgeLengths(routes, lengths, reference),
  };
}

function judgeLengths(routes: Route[], lengths: readonly number[], reference: string): Verdict {
  const mismatches = routes.flatMap(({ name, scenario }, index) => {
    if (matchesLength(scenario, lengths[index])) return [];
    const found = lengths[index] === Infinity ? "no path" : lengths[index].toFixed(8);
    return `${name}: expected ${scenario.length}, found ${found}`;
  });
  const total = lengths.filter(Number.isFinite).reduce((sum, length) => sum + length, 0);
  const tally = `${formatCount(routes.length - mismatches.length)} of ${formatCount(routes.length)}`;
  return {
    isRight: mismatches.length === 0,
    lines: [
      `${tally} paths match the ${reference} lengths; they add up to ${total.toFixed(3)}`,
      ...mismatches.slice(0, MAX_MISMATCHES_SHOWN),
    ],
  };
}
