import type { Frontier } from "./frontier.ts";
import type { RoadGraph } from "./road-graph.ts";

/** Shortest paths from one node to all (E. W. Dijkstra, 1959). One instance serves many sources. */
export class Dijkstra {
  private readonly graph: RoadGraph;
  private readonly distances: Float64Array;
  private readonly settled: Uint8Array;

  constructor(graph: RoadGraph) {
    this.graph = graph;
    this.distances = new Float64Array(graph.nodeCount);
    this.settled = new Uint8Array(graph.nodeCount);
  }

  /**
   * The distance to every node, `Infinity` where there is no path. Costs are integers.
   * The next call overwrites the array.
   */
  distancesFrom(frontier: Frontier, source: number): Float64Array {
    const { firstArc, targets, weights } = this.graph;
    const distances = this.distances.fill(Infinity);
    const settled = this.settled.fill(0);

    frontier.clear();
    frontier.push(source, 0);
    distances[source] = 0;
    while (frontier.size > 0) {
      const node = frontier.pop() as number;
      if (settled[node]) continue;
      settled[node] = 1;

      const distance = distances[node];
      for (let arc = firstArc[node], end = firstArc[node + 1]; arc < end; arc++) {
        const target = targets[arc];
        const cost = distance + weights[arc];
        if (cost >= distances[target]) continue;
        distances[target] = cost;
        frontier.push(target, cost);
      }
    }
    return distances;
  }
}

/** Adds up the distances to the nodes that were reached: a checksum of a whole search. */
export function sumOfDistances(distances: Float64Array): number {
  let sum = 0;
  for (let node = 0; node < distances.length; node++) {
    if (distances[node] !== Infinity) sum += distances[node];
  }
  return sum;
}
