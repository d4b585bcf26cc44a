import { basename } from "node:path";
import { Dijkstra, sumOfDistances } from "./dijkstra.ts";
import { InputError, readInput } from "./read-input.ts";
import { parseRoadGraph } from "./road-graph.ts";
import { formatCount, type Workload } from "./workload.ts";

/** These nodes are far apart in a road network. A smaller graph uses those that it has. */
export const DEFAULT_SOURCES = [1, 100_000, 200_000];

/** Dijkstra over a `.gr` file from each of `chosenSources`, numbered as in the file. */
export function roadWorkload(path: string, chosenSources?: number[]): Workload {
  const graph = readInput(path, parseRoadGraph);
  const { nodeCount, weights } = graph;
  const sources = chosenSources ?? DEFAULT_SOURCES.filter((source) => source <= nodeCount);
  const missing = sources.find((source) => source > nodeCount);
  if (missing) throw new InputError(`--from ${missing}: ${path} has nodes 1 to ${nodeCount}`);

  // No path uses an arc twice, so no cost exceeds the total weight.
  const totalWeight = weights.reduce((sum, weight) => sum + weight, 0);
  const finder = new Dijkstra(graph);
  const size = `${formatCount(nodeCount)} nodes, ${formatCount(weights.length)} arcs`;
  return {
    title: `Dijkstra on ${basename(path)} (${size})`,
    scores: totalWeight < 2 ** 32 ? "u32" : "f64",
    mostPushes: weights.length + 1,
    searches: sources.map((source) => {
      return (frontier) => sumOfDistances(finder.distancesFrom(frontier, source - 1));
    }),
    judge(sums) {
      const total = sums.reduce((sum, part) => sum + part, 0);
      const amount = Number.isSafeInteger(total) ? total : `about ${total.toPrecision(10)}`;
      const from = `${sources.length === 1 ? "node" : "nodes"} ${sources.join(", ")}`;
      return { isRight: true, lines: [`the distances from ${from} add up to ${amount}`] };
    },
  };
}
