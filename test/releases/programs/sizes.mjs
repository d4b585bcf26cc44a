// The room that a queue reports and takes.

import { each, QUEUES } from "../support/kit.mjs";
import { FIRST, THIRD } from "../support/releases.mjs";

function capacities(writtenFor, gives, read) {
  return {
    writtenFor,
    run: (pq) => each(QUEUES, (name) => read(pq[name])),
    gives: each(QUEUES, () => gives),
  };
}

export const SIZES = {
  "reads the capacity that it asked for": capacities(undefined, [32, 0, 100, 10], (Queue) =>
    [{}, { capacity: 0 }, { capacity: 100 }, { capacity: 10, maxSize: 1000 }].map(
      (options) => new Queue(options).capacity,
    ),
  ),
  "reads the capacity of a bounded queue": capacities([FIRST, THIRD], [5, 1000, 65536], (Queue) =>
    [5, 1000, 1e6].map((maxSize) => new Queue({ maxSize }).capacity),
  ),
  "clones, clears and shrinks a bounded queue": capacities(
    [FIRST, THIRD],
    [1000, 1000, 1],
    (Queue) => {
      const queue = Queue.from([["a", 1]], { maxSize: 1000 });
      const [copy, cleared] = [queue.clone(), queue.clone()];
      cleared.clear();
      queue.shrinkToFit();
      return [copy.capacity, cleared.capacity, queue.capacity];
    },
  ),
  "restores a bounded queue": capacities(
    [FIRST, THIRD],
    [5, 5, 1000, 1000, 65536, 65536],
    (Queue) =>
      [5, 1000, 1e6].flatMap((maxSize) => {
        const queue = Queue.from([[1, 1]], { maxSize, items: "u32" });
        return [Queue.fromJSON(queue.toJSON()).capacity, Queue.fromBytes(queue.toBytes()).capacity];
      }),
  ),
  "reserves more than the JS heap holds": {
    writtenFor: [FIRST, THIRD],
    nodeFlags: ["--max-old-space-size=256"],
    run({ Heap }) {
      const heap = new Heap({ capacity: 5e7 });
      heap.push("a", 1);
      return [heap.capacity, heap.pop()];
    },
    gives: [5e7, "a"],
  },
};
