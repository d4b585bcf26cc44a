import { seededRandom } from "../random.ts";
import { buildRoadGraph, type RoadGraph } from "./road-graph.ts";

/** Leaves about 2.8 arcs a node, as on the roads of New York. */
const CROSS_STREET_SHARE = 0.4;
const MIN_WEIGHT = 100;
const MAX_WEIGHT = 2500;

/**
 * A connected network of two-way streets on a lattice of `side * side` crossings.
 * The same arguments give the same graph.
 */
export function generateRoadGraph(side: number, seed = 1): RoadGraph {
  const random = seededRandom(seed);
  const sources: number[] = [];
  const targets: number[] = [];
  const weights: number[] = [];
  const addStreet = (from: number, to: number): void => {
    const weight = MIN_WEIGHT + Math.floor(random() * (MAX_WEIGHT - MIN_WEIGHT));
    sources.push(from, to);
    targets.push(to, from);
    weights.push(weight, weight);
  };

  // Every crossing joins an earlier one, to the west or the north, which connects them all.
  for (let node = 1; node < side * side; node++) {
    const [west, north] = [node - 1, node - side];
    if (north < 0) addStreet(node, west);
    else if (node % side === 0) addStreet(node, north);
    else {
      const [first, second] = random() < 0.5 ? [west, north] : [north, west];
      addStreet(node, first);
      if (random() < CROSS_STREET_SHARE) addStreet(node, second);
    }
  }
  return buildRoadGraph(side * side, { sources, targets, weights });
}
