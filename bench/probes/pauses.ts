import FlatQueue from "flatqueue";
import { AddressableHeap, Heap, PriorityQueue } from "wasm-pqueue";
import { watch } from "../contenders/engine.ts";
import { makeScores } from "../workloads/inputs.ts";
import { boxed, type Entries, type TimedQueue, timeEveryCall } from "./every-call.ts";
import { type Figures, type Probe, quantile, SIZE_LABEL } from "./probe.ts";

interface Kind {
  make(id: number): unknown;
  idOf(item: unknown): number;
}

const NUMBERS: Kind = { make: (id) => id, idOf: (id) => id as number };
const STRINGS: Kind = {
  make: (id) => `job-${id}`,
  idOf: (key) => Number((key as string).slice(4)),
};
const OBJECTS: Kind = { make: (id) => ({ id }), idOf: (job) => (job as { id: number }).id };

const U32 = { order: "min", items: "u32", scores: "u32" } as const;
/** The sign of the scores in pop order, for a queue with default options. */
const HIGHEST_FIRST = -1;
const SLOWEST = "slowest call, ms";

function pauses(
  makeQueue: (size: number) => TimedQueue,
  kind: Kind,
  sign: number = 1,
): () => Figures {
  const makeEntries = (size: number): Entries => {
    const scores = makeScores("u32", size);
    return {
      items: boxed(size, kind.make),
      scores: boxed(size, (id) => scores[id]),
      idOf: kind.idOf,
      rankOf: (id) => sign * scores[id],
    };
  };
  return () => {
    const times = timeEveryCall(makeQueue, makeEntries);
    return {
      "p50, ns": quantile(times, 0.5),
      "p99, ns": quantile(times, 0.99),
      "p99.9, ns": quantile(times, 0.999),
      [SLOWEST]: quantile(times, 1) / 1e6,
    };
  };
}

export const PAUSES: Probe = {
  id: "pauses",
  title: "Every call from 0 to a million entries and back, clock included",
  bestOfRounds: [SLOWEST],
  scenarios: [
    {
      label: SIZE_LABEL,
      contenders: {
        "flatqueue, reserved": pauses((size) => new FlatQueue(size, Uint32Array), NUMBERS),
        "Heap, u32, reserved": pauses((capacity) => watch(new Heap({ ...U32, capacity })), NUMBERS),
        "PriorityQueue, u32, reserved": pauses(
          (capacity) => watch(new PriorityQueue({ ...U32, capacity })),
          NUMBERS,
        ),
        "Heap, u32, growing": pauses(() => watch(new Heap(U32)), NUMBERS),
        "PriorityQueue, u32, growing": pauses(() => watch(new PriorityQueue(U32)), NUMBERS),
        "Heap, objects, growing": pauses(() => watch(new Heap()), OBJECTS, HIGHEST_FIRST),
        "AddressableHeap, objects, growing": pauses(
          () => watch(new AddressableHeap()),
          OBJECTS,
          HIGHEST_FIRST,
        ),
        "PriorityQueue, strings, growing": pauses(
          () => watch(new PriorityQueue()),
          STRINGS,
          HIGHEST_FIRST,
        ),
        "PriorityQueue, objects, growing": pauses(
          () => watch(new PriorityQueue()),
          OBJECTS,
          HIGHEST_FIRST,
        ),
      },
    },
  ],
};
