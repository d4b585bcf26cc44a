// Ordinary use of the main entry point.

import { inspect } from "node:util";
import { CLASSES, each, filled, QUEUES, thrownBy } from "../support/kit.mjs";
import { FIRST, SECOND, THIRD } from "../support/releases.mjs";

const ABC = Object.entries({ a: 1, b: 3, c: 2 });

/** A program that gives the same on the four queue classes and on each engine. */
function onEveryQueue(gives, use, names = QUEUES) {
  const engines = ["auto", "wasm", "js"];
  return {
    run: (pq) => each(names, (name) => each(engines, (engine) => use(pq[name], { engine }))),
    gives: each(names, () => each(engines, () => gives)),
  };
}

export const EVERYDAY = {
  "pushes, peeks and pops": onEveryQueue(
    ["b", 3, ["b", 3], "b", ["d", 3], ["e", 9], ["c", 2], ["a", "f"], [1, 0], 1, false],
    (Queue, options) => {
      const queue = Queue.from(ABC, options);
      queue.push("d", 3);
      return [
        ...[queue.peek(), queue.peekScore(), queue.peekEntry(), queue.pop(), queue.popEntry()],
        ...[queue.pushPop("e", 9), queue.replaceTop("f", 0)],
        ...[[...queue.items()], [...queue.scores()], queue.count(1), queue.isEmpty()],
      ];
    },
  ),
  "works in batches": onEveryQueue(
    [
      { items: Uint32Array.of(8, 9), scores: Float64Array.of(1, 2) },
      { items: Uint32Array.of(7), scores: Float64Array.of(3) },
      [[6, 4]],
    ],
    (Queue, options) => {
      const queue = new Queue({ ...options, items: "u32", order: "min" });
      queue.pushMany(Uint32Array.of(6, 7, 8, 9), [4, 3, 1, 2]);
      return [queue.popMany(2), queue.popUntil(3), [...queue.drain()]];
    },
  ),
  "rewrites, appends and clones": onEveryQueue([["z", "c", "b"], 0, 0], (Queue, options) => {
    const [queue, other] = [Queue.from(ABC, options), Queue.from([["z", 0]])];
    queue.retain((item) => item !== "a");
    queue.rescore((_item, score) => -score);
    queue.append(other);
    const copy = queue.clone();
    queue.clear();
    return [[...copy.items()], queue.size, other.size];
  }),
  "saves and restores": onEveryQueue([true, [[4, 2n ** 60n]]], (Queue, options) => {
    const queue = Queue.from(ABC, options);
    const ids = Queue.from([[4, 2n ** 60n]], { ...options, items: "u32", scores: "i64" });
    const restored = Queue.fromJSON(JSON.parse(JSON.stringify(queue)));
    return [restored.equals(queue), [...Queue.fromBytes(ids.toBytes())]];
  }),
  "keeps ties in order through growth": onEveryQueue(true, (Queue, options) => {
    const entries = Array.from({ length: 5000 }, (_, id) => [id, (id * 7919) % 101]);
    const queue = new Queue(options);
    for (const [id, score] of entries) queue.push(id, score);
    return entries.sort((a, b) => b[1] - a[1]).every(([id]) => id === queue.pop());
  }),
  "tells errors apart": onEveryQueue(
    ["QueueFullError", false, "RangeError", "TypeError", "TypeError", "SnapshotError", "TypeError"],
    (Queue, options) => {
      const queue = Queue.from(ABC, { ...options, maxSize: 3 });
      return [
        thrownBy(() => queue.push("d", 1)),
        queue.tryPush("d", 1),
        thrownBy(() => queue.push("a", Number.NaN)),
        thrownBy(() => queue.push("a", "1")),
        thrownBy(() => new Queue({ oder: "min" })),
        thrownBy(() => Queue.fromBytes(new Uint8Array(64))),
        thrownBy(() => queue.dispose() ?? queue.pop()),
      ];
    },
  ),
  "changes scores": onEveryQueue(
    [{ previous: 1, score: 6 }, 3, false, true, false, 6, false, 7, "c", [1, 1, 1]],
    (Queue, options) => {
      const queue = Queue.from(ABC, options);
      const results = [
        ...[queue.update("a", 5), queue.change("b", (old) => old * 2), queue.pushIfAbsent("a", 0)],
        ...[queue.pushIfHigher("c", 7), queue.pushIfLower("c", 8), queue.remove("a")],
        ...[queue.has("a"), queue.score("c"), queue.next()],
      ];
      const { updates, items, pools } = queue.stats();
      return [...results, [updates, items, pools]];
    },
    ["PriorityQueue", "DoubleEndedQueue"],
  ),
  "uses both ends": onEveryQueue(
    [1, 7, [1, 1], 7, 1, 1, 3, [5, 5]],
    (Queue, options) => {
      const queue = new Queue(options);
      queue.pushMany([4, 2, 7, 1, 6, 3, 5]);
      return [
        ...[queue.peekMin(), queue.peekMax(), queue.popMinEntry(), queue.popMax()],
        ...[queue.removeAbove(5), queue.removeBelow(3), queue.popMin(), queue.popMaxEntry()],
      ];
    },
    ["DoubleEndedHeap", "DoubleEndedQueue"],
  ),
  "orders by a comparator or by scoreOf": {
    run: (pq) =>
      each(QUEUES, (name) =>
        [{ compare: (a, b) => a.localeCompare(b) }, { scoreOf: (word) => word.length }].map(
          (by) => {
            const queue = new pq[name]({ ...by, order: "min" });
            queue.pushMany(["pear", "fig", "apple"]);
            return [...queue.items()].join();
          },
        ),
      ),
    gives: each(QUEUES, () => ["apple,fig,pear", "fig,pear,apple"]),
  },
  "keeps the best": {
    run({ TopN, topN }) {
      const best = new TopN(2);
      const fallen = ABC.map(([item, score]) => best.push(item, score));
      const seen = [fallen, best.threshold, best.peekWorst(), [...best.clone().items()]];
      best.resize(1);
      return [...seen, JSON.stringify(best), topN(Float64Array.of(3, 9, 4), 2, { order: "min" })];
    },
    gives: [[undefined, undefined, "a"], 2, "c", ["b", "c"], '[["b",3]]', [3, 4]],
  },
  "follows a median": {
    run: ({ MedianHeap }) =>
      [{}, { window: 3 }, { limit: 100 }].map((options) => {
        const values = new MedianHeap(options);
        values.pushMany([1, 2, 10]);
        values.push(20);
        return [values.median(), ...values.clone().middle()];
      }),
    gives: [
      [6, 2, 10],
      [10, 10, 10],
      [6, 2, 10],
    ],
  },
  "shrinks a queue of ids inside a loop over it": {
    writtenFor: [FIRST, THIRD],
    ...onEveryQueue(
      [2, 1],
      (Queue, options) => {
        const queue = new Queue({ ...options, items: "u32" });
        queue.pushMany([1, 2]);
        return Array.from(queue.items(), (id) => queue.shrinkToFit() ?? id);
      },
      ["Heap", "PriorityQueue", "DoubleEndedQueue"],
    ),
  },
  "logs a queue": {
    writtenFor: [SECOND, THIRD],
    run: (pq) => each(QUEUES, (name) => inspect(pq[name].from([["a", 1]]))),
    gives: each(QUEUES, (name) => `${name}(1) [ [ 'a', 1 ] ]`),
  },
  "reads the length and the tag": {
    writtenFor: [SECOND, THIRD],
    run: (pq) =>
      each(CLASSES, (name) => {
        const queue = filled(pq[name], name);
        return [queue.length, Object.prototype.toString.call(queue)];
      }),
    gives: each(CLASSES, (name) => [2, `[object ${name}]`]),
  },
  "breaks ties by the newest, from bare items": {
    writtenFor: [SECOND, THIRD],
    ...onEveryQueue(["bb", "aa", "c"], (Queue, options) => {
      const scoreOf = (word) => word.length;
      return [...Queue.fromItems(["aa", "c", "bb"], { ...options, scoreOf, ties: "lifo" }).items()];
    }),
  },
};
