import type * as Graphlib from "@dagrejs/graphlib";
import { generateRoadGraph } from "../../examples/shortest-path/generate-roads.ts";
import { checksum, type Workload } from "./program.ts";

/** graphlib keeps objects and strings for every arc, so the roads are only a town's. */
const SIDE = 150;
const SOURCES = [0, (SIDE * SIDE + SIDE) / 2];

const nameOf = (node: number): string => `crossing-${node}`;

/** Its Dijkstra queues every node at the start, by name, and then lowers the scores. */
export function allDistances({
  Graph,
  alg,
}: typeof Graphlib): Workload<string, Record<string, Graphlib.Path>> {
  const { nodeCount, firstArc, targets, weights } = generateRoadGraph(SIDE);
  const graph = new Graph();
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
      graph.setEdge(nameOf(node), nameOf(targets[arc]), weights[arc]);
    }
  }
  // `graph.edge` builds a string at every call, which would cost more than the queue.
  const lengths = new Map(graph.edges().map((edge) => [edge, graph.edge(edge)]));
  const lengthOf = (edge: Graphlib.Edge): number => lengths.get(edge) as number;
  return {
    queries: SOURCES.map(nameOf),
    ask: (source) => alg.dijkstra(graph, source, lengthOf),
    answer: (paths) => checksum(graph.nodes().map((name) => paths[name].distance)),
  };
}
