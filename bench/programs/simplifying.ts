import { createRequire } from "node:module";
import { seededRandom } from "../../examples/random.ts";
import { checksum, type Workload } from "./program.ts";

/** An arc is a list of points: x, y, and in a result the point's weight. */
interface Topology {
  readonly arcs: number[][][];
}

/** What we use of topojson-simplify, which has no types. */
interface Simplify {
  presimplify(topology: Topology): Topology;
}

/** In degrees: about a metre. */
const JITTER = 1e-5;

/** The points lie on a lattice. Moved off it, no two areas tie, so every queue gives one result. */
function loadBorders(): Topology {
  const load = createRequire(import.meta.url);
  const { arcs, transform } = load("world-atlas/countries-50m.json");
  const decode: (point: number[], index: number) => number[] =
    load("topojson-client").transform(transform);
  const random = seededRandom(1);
  const jitter = (point: number[]): number[] => point.map((degrees) => degrees + random() * JITTER);
  return { arcs: arcs.map((arc: number[][]) => arc.map(decode).map(jitter)) };
}

/** Visvalingam's method: drop the point with the least triangle, and rescore its two neighbours. */
export function simplifiedBorders({
  default: library,
}: {
  default: Simplify;
}): Workload<Topology, Topology> {
  return {
    queries: [loadBorders()],
    ask: (borders) => library.presimplify(borders),
    // An arc's ends weigh infinitely much.
    answer: ({ arcs }) =>
      checksum(arcs.flatMap((arc) => arc.slice(1, -1).map(([, , weight]) => weight))),
  };
}
