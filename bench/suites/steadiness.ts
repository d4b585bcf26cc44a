// Us against ourselves.

import { RANKED_OR_NOT } from "../contenders/events.ts";
import { type BareHeap, HEAPS } from "../contenders/heaps.ts";
import { KEYED } from "../contenders/keyed.ts";
import { mapValues, OURS, type Scenario, type Suite, type Trial } from "../suite.ts";
import { movingEvents } from "../workloads/events.ts";
import { fillThenDrain, hold } from "../workloads/heaps.ts";
import type { Width } from "../workloads/inputs.ts";
import { changingScores, NUMBERS } from "../workloads/keyed.ts";
import { useEveryClass, useOtherInstances } from "../workloads/mixed-use.ts";
import { fillInPattern, PATTERNS } from "../workloads/patterns.ts";
import { bySize } from "./by-size.ts";

const SIZE = 100_000;

function drainHeap(width: Width, size: number): Trial {
  const heap = HEAPS[OURS](width, size);
  return fillThenDrain(() => heap, width, size);
}

function byPattern(
  label: string,
  width: Width,
  make: (width: Width, size: number) => BareHeap,
): Scenario {
  const contenders = mapValues(
    PATTERNS,
    (pattern) => () => fillInPattern(make(width, SIZE), pattern, width, SIZE),
  );
  return { label, size: SIZE, contenders };
}

const COMPANY: Record<string, () => void> = {
  alone(): void {},
  "after every class and option": useEveryClass,
  "after other WASM instances": useOtherInstances,
};

function byCompany(label: string, trial: () => Trial): Scenario {
  const contenders = mapValues(COMPANY, (useFirst) => (): Trial => {
    useFirst();
    return trial();
  });
  return { label, size: SIZE, contenders };
}

export const STEADINESS_SUITES: Suite[] = [
  {
    id: "patterns",
    title: "Score patterns, 100,000 entries, fill then drain",
    unit: "ns for a push and a pop",
    baseline: "random",
    scenarios: [
      byPattern("Heap, u32", "u32", HEAPS[OURS]),
      byPattern("Heap, f64", "f64", HEAPS[OURS]),
      byPattern("PriorityQueue, u32", "u32", (_width, size) => KEYED[OURS](size, size)),
    ],
  },
  {
    id: "mixed",
    title: "Mixed use in one process, 100,000 entries",
    unit: "ns, as in the tables above",
    baseline: "alone",
    scenarios: [
      byCompany("Heap, fill then drain", () => drainHeap("u32", SIZE)),
      byCompany("Heap, hold", () => hold(HEAPS[OURS]("u32", SIZE), "u32", SIZE)),
      byCompany("PriorityQueue, changing scores", () => changingScores(KEYED[OURS], NUMBERS, SIZE)),
    ],
  },
  {
    id: "ranks",
    title: "AddressableHeap with and without ranks, rescheduling",
    unit: "ns for a pop, a push and a move",
    baseline: "without ranks",
    scenarios: bySize(RANKED_OR_NOT, (make, size) => movingEvents(make(size), size)),
  },
  {
    id: "ten-million",
    title: "Heap at ten million entries, fill then drain",
    unit: "ns for a push and a pop",
    baseline: "1,000,000",
    scenarios: (["u32", "f64"] as const).map((width) => ({
      label: width,
      size: 10_000_000,
      contenders: {
        "1,000,000": () => drainHeap(width, 1_000_000),
        "10,000,000": () => drainHeap(width, 10_000_000),
      },
    })),
  },
];
