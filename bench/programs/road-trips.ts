import createGraph, { type Node } from "ngraph.graph";
import type * as NgraphPath from "ngraph.path";
import { loadRoads } from "../workloads/roads.ts";
import type { MakeWorkload, Workload } from "./program.ts";

type Trip = [from: number, to: number];

const TRIPS: Trip[] = [
  [0, 99_999],
  [199_999, 149_999],
];

/** The roads have no coordinates, so its A* has no estimate to go by. */
export const roadTrips: MakeWorkload<typeof NgraphPath> = async (
  { aStar },
  readData,
): Promise<Workload<Trip, Node[]>> => {
  const { nodeCount, firstArc, targets, weights } = await loadRoads(readData);
  const graph = createGraph<unknown, number>();
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
      // Its links go both ways.
      if (node < targets[arc]) graph.addLink(node, targets[arc], weights[arc]);
    }
  }
  const finder = aStar(graph, { distance: (_from, _to, link) => link.data });
  const lengthOf = (from: Node, to: Node): number =>
    (graph.getLink(from.id, to.id) ?? graph.getLink(to.id, from.id))?.data as number;
  return {
    queries: TRIPS,
    ask: (trip) => finder.find(...trip),
    answer: (path) => path.slice(1).reduce((sum, node, at) => sum + lengthOf(path[at], node), 0),
  };
};
