import { createRequire } from "node:module";
import type * as Martinez from "martinez-polygon-clipping";
import { seededRandom } from "../../examples/random.ts";
import { checksum, type Workload } from "./program.ts";

type Polygon = Martinez.Polygon;

const QUERIES = 2;

/** The second longest coast in the Natural Earth map of the world. */
function loadAmericas(): Polygon {
  const load = createRequire(import.meta.url);
  const world = load("world-atlas/land-50m.json");
  const { features } = load("topojson-client").feature(world, world.objects.land);
  const lands: Polygon[] = features[0].geometry.coordinates;
  return lands.sort(([a], [b]) => b.length - a.length)[1];
}

/** A sweep line, ordered by a compound comparator, cuts a continent with shifted copies of it. */
export function overlaps({
  intersection,
}: typeof Martinez): Workload<Polygon, Martinez.Geometry | null> {
  const random = seededRandom(1);
  const americas = loadAmericas();
  const shifted = (east: number, north: number): Polygon =>
    americas.map((ring) => ring.map(([x, y]) => [x + east, y + north]));
  return {
    queries: Array.from({ length: QUERIES }, () => shifted(random(), random())),
    ask: (copy) => intersection(americas, copy),
    answer: (shape) => (shape === null ? Number.NaN : checksum(shape.flat(3))),
  };
}
