// Queues as most programs make them: lowest first, and with no capacity.
// Ours may rightly stay in JS here, so its engine is not checked.

import FlatQueue from "flatqueue";
import TinyQueue from "tinyqueue";
import { Heap } from "wasm-pqueue";
import { mapValues, OUR_JS, OURS } from "../suite.ts";
import { HEAPS, type Job, type PlainHeap } from "./heaps.ts";

export type SearchHeap = Pick<PlainHeap, "push" | "pop" | "clear">;

/** Each push gives its score. `size` is the most that the queue will hold. */
export const GIVEN_SCORES: Record<string, (size: number) => SearchHeap> = {
  ...mapValues(HEAPS, (make) => () => make("f64")),
  [OURS]: () => new Heap({ order: "min", items: "u32" }),
  [OUR_JS]: () => new Heap({ order: "min", items: "u32", engine: "js" }),
  // Its plain arrays are cheaper to make than typed ones.
  flatqueue: () => new FlatQueue<number>(),
  // It cannot grow.
  heapify: (size) => HEAPS.heapify("f64", size),
};

/** Finds an item's score by itself. */
export interface JobHeap {
  push(job: Job): unknown;
  pop(): Job | undefined;
}

const compare = (a: Job, b: Job): number => a.score - b.score;
const scoreOf = (job: Job): number => job.score;
const tinyqueue = (): JobHeap => new TinyQueue<Job>([], compare);

export const BY_COMPARE: Record<string, () => JobHeap> = {
  [OURS]: () => new Heap<Job, Job>({ order: "min", compare }),
  tinyqueue,
};

export const BY_SCORE_OF: Record<string, () => JobHeap> = {
  [OURS]: () => new Heap<Job>({ order: "min", scoreOf }),
  [OUR_JS]: () => new Heap<Job>({ order: "min", scoreOf, engine: "js" }),
  tinyqueue,
};
