import { generateMap, generateScenarios } from "../../examples/shortest-path/generate-map.ts";
import { type GridMap, parseMap } from "../../examples/shortest-path/grid-map.ts";
import { parseScenarios, type Scenario } from "../../examples/shortest-path/scenarios.ts";
import type { ReadData } from "../suite.ts";

/** Berlin with its published scenarios, or else a generated map with `count` of them. */
export async function loadStreetMap(
  readData: ReadData,
  count: number,
): Promise<{ map: GridMap; scenarios: Scenario[] }> {
  const mapText = await readData("Berlin_0_512.map");
  const scenarioText = await readData("Berlin_0_512.map.scen");
  const map = mapText === undefined ? generateMap(512) : parseMap(mapText);
  const scenarios =
    scenarioText === undefined ? generateScenarios(map, count) : parseScenarios(scenarioText);
  return { map, scenarios };
}
