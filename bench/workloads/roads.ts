import { generateRoadGraph } from "../../examples/shortest-path/generate-roads.ts";
import { parseRoadGraph, type RoadGraph } from "../../examples/shortest-path/road-graph.ts";
import type { ReadData } from "../suite.ts";

/** The New York roads, or generated ones of about that size. */
export async function loadRoads(readData: ReadData): Promise<RoadGraph> {
  const text = await readData("USA-road-d.NY.gr.gz");
  return text === undefined ? generateRoadGraph(512) : parseRoadGraph(text);
}
