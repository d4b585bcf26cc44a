// The pauses that docs/memory.md lists, each brought about through the public API.

import { Heap, PriorityQueue } from "wasm-pqueue";
import { watch } from "../contenders/engine.ts";
import { ensure } from "../suite.ts";
import { checkDrained, indices, makeScores } from "../workloads/inputs.ts";
import { type Figures, type Probe, SIZE, SIZE_LABEL } from "./probe.ts";

const U32 = { order: "min", items: "u32", scores: "u32" } as const;
const SLOWEST = "slowest call, ms";
/** A little more than there are, so the timed writes at the end take in the last. */
const SEQUENCE_NUMBERS = 2 ** 30;
const TIMED_WRITES = 5_000_000;
const SMALL = 1000;
/** Together they pass through the shared memory several times over. */
const SMALL_QUEUES = 2000;
/** About as many entries as still fit a region of the shared memory. */
const LARGEST_SHARING = 195_000;

function slowest(calls: number, call: (index: number) => unknown): Figures {
  let longest = 0;
  for (let index = 0; index < calls; index++) {
    const start = performance.now();
    call(index);
    longest = Math.max(longest, performance.now() - start);
  }
  return { [SLOWEST]: longest };
}

function renumbering(): Figures {
  const queue = watch(new PriorityQueue({ ...U32, capacity: SIZE }));
  const scores = makeScores("u32", SIZE);
  queue.pushMany(indices(SIZE), scores);
  // Writes of one item are the quickest way through the sequence numbers. The others spread theirs over all.
  for (let write = 0; write < SEQUENCE_NUMBERS - TIMED_WRITES; write++) {
    const item = write % 1024 === 0 ? (write / 1024) % SIZE : 0;
    queue.push(item, scores[item]);
  }
  const figures = slowest(TIMED_WRITES, () => queue.push(0, scores[0]));
  checkDrained(queue.popMany(SIZE).items, SIZE, (id) => scores[id]);
  return figures;
}

function filled(size: number): Heap<number> {
  const heap = new Heap({ ...U32, capacity: size, engine: "wasm" });
  heap.pushMany(indices(size));
  return heap;
}

function sweeping(): Figures {
  const heaps = [filled(SMALL)];
  const figures = slowest(SMALL_QUEUES, () => heaps.push(filled(SMALL)));
  for (const heap of heaps) checkDrained(heap.popMany(SMALL).items, SMALL, (id) => id);
  return figures;
}

function waking(): Figures {
  const heap = filled(LARGEST_SHARING);
  heap.pop();
  for (let made = 0; made < SMALL_QUEUES; made++) filled(SMALL);
  return slowest(1, () => ensure(heap.pop() === 1, "the second entry"));
}

function onJs(): Figures {
  const heap = watch(new Heap({ ...U32, engine: "js" }), "js");
  const scores = makeScores("u32", SIZE);
  const figures = slowest(3 * SIZE, (index) => {
    const id = index < SIZE ? index : (heap.pop() as number);
    heap.push(id, scores[id]);
  });
  checkDrained(heap.popMany(SIZE).items, SIZE, (id) => scores[id]);
  return figures;
}

export const RARE_PAUSES: Probe = {
  id: "rare-pauses",
  title: "Rare pauses",
  scenarios: [
    {
      label: SIZE_LABEL,
      contenders: {
        "renumbering a million entries": renumbering,
        "sweeping, among 2,000 queues of 1,000": sweeping,
        "waking a queue of 195,000": waking,
        "the JS engine, growing to a million, then hold": onJs,
      },
    },
  ],
};
