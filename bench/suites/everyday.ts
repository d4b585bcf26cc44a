// The uses that most programs have: small queues, short lives, and objects that carry their order.

import { BY_COMPARE, BY_SCORE_OF, GIVEN_SCORES, type JobHeap } from "../contenders/everyday.ts";
import { HEAPS } from "../contenders/heaps.ts";
import { OUR_JS, type Suite, type Trial } from "../suite.ts";
import { bestFirst } from "../workloads/best-first.ts";
import { fillThenDrain } from "../workloads/heaps.ts";
import { objectsAlone } from "../workloads/objects.ts";
import { bySize, PER_ENTRY } from "./by-size.ts";

const SMALL_AND_LARGE = [30, 10_000];
const SHORT_LIVES = [8, 200, 1500];
const PUSHES_A_SEARCH = [160, 1600];

function oneQueueOfObjects(make: () => JobHeap, size: number): Trial {
  const heap = make();
  return objectsAlone(() => heap, size);
}

export const EVERYDAY_SUITES: Suite[] = [
  {
    id: "compare",
    title: "Heap with compare, object items, fill then drain",
    unit: PER_ENTRY,
    scenarios: bySize(BY_COMPARE, oneQueueOfObjects, SMALL_AND_LARGE),
  },
  {
    id: "score-of",
    title: "Heap with scoreOf, object items, fill then drain",
    unit: PER_ENTRY,
    scenarios: bySize(BY_SCORE_OF, oneQueueOfObjects, SMALL_AND_LARGE),
  },
  {
    id: "short-lived",
    title: "Heap, u32 items, f64 scores, a new queue for each fill and drain",
    unit: PER_ENTRY,
    scenarios: bySize(
      GIVEN_SCORES,
      (make, size) => fillThenDrain(() => make(size), "f64", size),
      SHORT_LIVES,
    ),
  },
  {
    id: "short-lived-score-of",
    title: "Heap with scoreOf, object items, a new queue for each fill and drain",
    unit: PER_ENTRY,
    scenarios: bySize(BY_SCORE_OF, objectsAlone, SHORT_LIVES),
  },
  {
    id: "best-first-cleared",
    title: "Best-first searches, 16 pushes for each pop, in one queue that is cleared",
    unit: "ns a push",
    scenarios: bySize(
      // A queue that is kept repays flatqueue's typed arrays.
      { ...GIVEN_SCORES, flatqueue: (size: number) => HEAPS.flatqueue("f64", size) },
      (make, size) => {
        const heap = make(size);
        return bestFirst(() => {
          heap.clear();
          return heap;
        }, size);
      },
      PUSHES_A_SEARCH,
    ),
  },
  {
    id: "best-first-new",
    title: "Best-first searches, 16 pushes for each pop, in a new queue for each",
    unit: "ns a push",
    scenarios: bySize(
      GIVEN_SCORES,
      (make, size) => bestFirst(() => make(size), size),
      PUSHES_A_SEARCH,
    ),
  },
  {
    id: "js-engine",
    title: "The JS engine: Heap, u32 items, f64 scores, fill then drain",
    unit: PER_ENTRY,
    subject: OUR_JS,
    scenarios: bySize(
      { [OUR_JS]: HEAPS[OUR_JS], flatqueue: HEAPS.flatqueue },
      (make, size) => {
        const heap = make("f64", size);
        return fillThenDrain(() => heap, "f64", size);
      },
      SMALL_AND_LARGE,
    ),
  },
];
