import { overlaps } from "./clipping.ts";
import { gridRoutes } from "./grid-routes.ts";
import { nearestBoxes, nearestCities } from "./nearest.ts";
import {
  FAKE_TIMERS,
  FLATBUSH,
  FLATBUSH_U32,
  GEOKDBUSH,
  GEOKDBUSH_REUSED,
  GRAPHLIB,
  MARTINEZ,
  NGRAPH,
  PATHFINDING,
  TOPOJSON,
} from "./patches.ts";
import type { Program } from "./program.ts";
import { allDistances } from "./road-distances.ts";
import { roadTrips } from "./road-trips.ts";
import { simplifiedBorders } from "./simplifying.ts";
import { serverTimers } from "./timers.ts";

export const PROGRAMS: readonly Program[] = [
  { label: "flatbush, 10 nearest", patch: FLATBUSH, workload: nearestBoxes(10, 3000) },
  { label: "flatbush, 1,000 nearest", patch: FLATBUSH, workload: nearestBoxes(1000, 300) },
  {
    label: "flatbush, u32 items, 10 nearest",
    patch: FLATBUSH_U32,
    workload: nearestBoxes(10, 3000),
  },
  {
    label: "flatbush, u32 items, 1,000 nearest",
    patch: FLATBUSH_U32,
    workload: nearestBoxes(1000, 300),
  },
  { label: "geokdbush, 10 nearest", patch: GEOKDBUSH, workload: nearestCities(10, 3000) },
  { label: "geokdbush, 1,000 nearest", patch: GEOKDBUSH, workload: nearestCities(1000, 200) },
  {
    label: "geokdbush, queue reused, 10 nearest",
    patch: GEOKDBUSH_REUSED,
    workload: nearestCities(10, 3000),
  },
  { label: "martinez, polygon clipping", patch: MARTINEZ, workload: overlaps },
  {
    label: "PathFinding.js, A*, 8 ways",
    patch: PATHFINDING,
    workload: gridRoutes("OnlyWhenNoObstacles"),
  },
  { label: "PathFinding.js, A*, 4 ways", patch: PATHFINDING, workload: gridRoutes("Never") },
  { label: "ngraph.path, A*, roads", patch: NGRAPH, workload: roadTrips },
  { label: "fake-timers, a server's timers", patch: FAKE_TIMERS, workload: serverTimers },
  { label: "graphlib, Dijkstra, string keys", patch: GRAPHLIB, workload: allDistances },
  { label: "topojson-simplify, world borders", patch: TOPOJSON, workload: simplifiedBorders },
];
