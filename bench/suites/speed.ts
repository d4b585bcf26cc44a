// Us against the rivals.

import { PriorityQueue } from "wasm-pqueue";
import { BULK } from "../contenders/bulk.ts";
import { watch } from "../contenders/engine.ts";
import { EVENT_QUEUES } from "../contenders/events.ts";
import {
  DEQUES,
  type FindTop,
  MEDIANS,
  medianHeap,
  quantileHeap,
  TOP_BY_PUSHES,
  TOP_IN_BULK,
  TOP_INDICES,
} from "../contenders/family.ts";
import { HEAPS, OBJECT_HEAPS } from "../contenders/heaps.ts";
import { KEYED, STRING_KEYED } from "../contenders/keyed.ts";
import {
  isRival,
  type MakeTrial,
  mapValues,
  OUR_JS,
  OURS,
  type ReadData,
  type Scenario,
  type Suite,
  type Trial,
} from "../suite.ts";
import { movingEvents } from "../workloads/events.ts";
import {
  bothEnds,
  restore,
  runningMedian,
  runningQuantile,
  top,
  topPositions,
  topValues,
} from "../workloads/family.ts";
import { aStar, dijkstra, type MakeFrontier } from "../workloads/graphs.ts";
import { bulk, fillThenDrain, hold } from "../workloads/heaps.ts";
import type { Width } from "../workloads/inputs.ts";
import {
  changingScores,
  lattice,
  NUMBERS,
  rescheduling,
  reschedulingAfterOthers,
  STRINGS,
} from "../workloads/keyed.ts";
import { objectsWithScores } from "../workloads/objects.ts";
import { bySize, PER_ENTRY, SIZES } from "./by-size.ts";

const PER_ITEM = "ns for an insert, two changes and a pop";

function heapSuites(width: Width): Suite[] {
  return [
    {
      id: `heap-${width}-drain`,
      title: `Heap, u32 items, ${width} scores, fill then drain`,
      unit: PER_ENTRY,
      scenarios: bySize(HEAPS, (make, size) => {
        const heap = make(width, size);
        return fillThenDrain(() => heap, width, size);
      }),
    },
    {
      id: `heap-${width}-hold`,
      title: `Heap, u32 items, ${width} scores, hold`,
      unit: PER_ENTRY,
      scenarios: bySize(HEAPS, (make, size) => hold(make(width, size), width, size)),
    },
  ];
}

function search(
  label: string,
  scores: Width,
  trial: (make: MakeFrontier, readData: ReadData) => Promise<Trial>,
): Scenario {
  const frontiers: Record<string, MakeFrontier> = {
    ...mapValues(HEAPS, (make) => (nodeCount: number) => make(scores, nodeCount)),
    [`${OURS}, PriorityQueue`]: (capacity) =>
      watch(new PriorityQueue({ order: "min", items: "u32", scores, capacity })),
  };
  const contenders = mapValues(
    frontiers,
    (make): MakeTrial =>
      (readData) =>
        trial(make, readData),
  );
  return { label, size: 100_000, contenders };
}

function topScenarios(how: string, contenders: Record<string, FindTop>): Scenario[] {
  return [100, 10_000].map((limit) => ({
    label: `top ${limit.toLocaleString("en-US")}, ${how}`,
    size: 1_000_000,
    contenders: mapValues(contenders, (findTop) => () => top(findTop, 10_000_000, limit)),
  }));
}

function topIndicesScenario(label: "random" | "ascending"): Scenario {
  const size = 1_000_000;
  const contenders = mapValues(
    TOP_INDICES,
    (findTop) => () => topPositions(findTop, size, 100, label === "ascending"),
  );
  return { label, size, contenders };
}

function quantileScenario(label: string, window?: number): Scenario {
  const size = 1_000_000;
  const contenders = {
    [OURS]: () => runningQuantile(quantileHeap(0.99, window), 0.99, size, window),
    [OUR_JS]: () => runningQuantile(quantileHeap(0.99, window, "js"), 0.99, size, window),
    "our MedianHeap": () => runningQuantile(medianHeap(window), 0.5, size, window),
  };
  return { label, size, contenders };
}

export const SPEED_SUITES: Suite[] = [
  ...heapSuites("u32"),
  ...heapSuites("f64"),
  {
    id: "heap-objects",
    title: "Heap, default options, object items, fill then drain",
    unit: PER_ENTRY,
    scenarios: bySize(OBJECT_HEAPS, (make, size, name) =>
      objectsWithScores(make(size), size, isRival(name) ? 1 : -1),
    ),
  },
  {
    id: "queue-u32",
    title: "PriorityQueue, u32 items, changing scores",
    unit: PER_ITEM,
    scenarios: bySize(KEYED, (make, size) => changingScores(make, NUMBERS, size)),
  },
  {
    id: "queue-strings",
    title: "PriorityQueue, string items, changing scores",
    unit: PER_ITEM,
    scenarios: bySize(STRING_KEYED, (make, size) => changingScores(make, STRINGS, size)),
  },
  {
    id: "queue-additive",
    title: "PriorityQueue, u32 items, additive updates with many ties",
    unit: PER_ITEM,
    scenarios: bySize(
      KEYED,
      (make, size) => changingScores(make, NUMBERS, size, "update"),
      SIZES.slice(1),
    ),
  },
  {
    id: "queue-decrease",
    title: "PriorityQueue, u32 items, decrease-key by pushIfLower",
    unit: "ns for an insert, two offers and a pop",
    scenarios: bySize(KEYED, (make, size) => changingScores(make, NUMBERS, size, "pushIfLower")),
  },
  {
    id: "queue-simulation",
    title: "PriorityQueue, u32 items, f64 scores, rescheduling",
    unit: "ns for a pop and two pushes",
    scenarios: bySize(KEYED, rescheduling),
  },
  {
    id: "queue-lattice",
    title: "PriorityQueue, u32 items, f64 scores, lattice",
    unit: "ns for a peek and three pushes",
    scenarios: bySize(KEYED, lattice),
  },
  {
    id: "queue-mixed",
    title: "PriorityQueue, rescheduling after other queues",
    unit: "ns for a pop and two pushes",
    scenarios: bySize(KEYED, reschedulingAfterOthers),
  },
  {
    id: "handles",
    title: "AddressableHeap, object items, rescheduling",
    unit: "ns for a pop, a push and a move",
    scenarios: bySize(EVENT_QUEUES, (make, size) => movingEvents(make(size), size)),
  },
  {
    id: "bulk",
    title: "Heap, u32, pushMany then popMany",
    unit: "ns an entry",
    scenarios: bySize(BULK, (make, size) => bulk(make(size), size), SIZES.slice(1)),
  },
  {
    id: "graphs",
    title: "Whole searches",
    unit: "ms a search",
    scenarios: [search("Dijkstra, roads", "u32", dijkstra), search("A*, street map", "f64", aStar)],
  },
  {
    id: "top",
    title: "The best of ten million scores",
    unit: "ns a score",
    scenarios: [
      ...topScenarios("bulk", TOP_IN_BULK),
      ...topScenarios("single pushes", TOP_BY_PUSHES),
    ],
  },
  {
    id: "top-indices",
    title: "topIndices, the best 100 of a million float32 scores",
    unit: "ns a score",
    scenarios: [
      topIndicesScenario("random"),
      topIndicesScenario("ascending"),
      {
        label: "topN, against a Float64Array",
        size: 1_000_000,
        contenders: {
          [OURS]: () => topValues(Float32Array, 1_000_000, 100),
          "our topN of a Float64Array": () => topValues(Float64Array, 1_000_000, 100),
        },
      },
    ],
  },
  {
    id: "double-ended",
    title: "DoubleEndedHeap, fill then drain from both ends",
    unit: PER_ENTRY,
    scenarios: bySize(DEQUES, (make, size) => bothEnds(make(), size), [100_000]),
  },
  {
    id: "median",
    title: "MedianHeap, the median after every value",
    unit: "ns a value",
    scenarios: bySize(MEDIANS, (make, size) => runningMedian(make(size), size), [1_000_000]),
  },
  {
    id: "quantile",
    title: "QuantileHeap, the 0.99 quantile after every value, against MedianHeap",
    unit: "ns a value",
    scenarios: [quantileScenario("no window"), quantileScenario("window of 10,000", 10_000)],
  },
  {
    id: "restore",
    title: "fromBytes of a million entries, up to the first peek",
    unit: "ns an entry",
    scenarios: ["PriorityQueue", "Heap"].map((label) => ({
      label,
      size: 1_000_000,
      contenders: {
        [OURS]: () => restore(label !== "Heap", 1_000_000, true),
        "pushing one by one": () => restore(label !== "Heap", 1_000_000, false),
      },
    })),
  },
];
