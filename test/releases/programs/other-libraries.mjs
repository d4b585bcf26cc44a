// What wrappers, copiers and comparers do to a queue.

import { isDeepStrictEqual } from "node:util";
import { CLASSES, each, filled, QUEUES, thrownBy } from "../support/kit.mjs";
import { FIRST, SECOND, THIRD } from "../support/releases.mjs";

const ITERABLES = [...QUEUES, "TopN"];

function onEach(names, writtenFor, gives, use) {
  return {
    writtenFor,
    run: (pq) => each(names, (name) => use((values) => filled(pq[name], name, values))),
    gives: each(names, () => gives),
  };
}

function pushThrough(wrapper) {
  wrapper.push(3);
  return wrapper.size;
}

export const OTHER_LIBRARIES = {
  "pops through a Proxy": onEach(QUEUES, [FIRST, THIRD], 2, (make) => new Proxy(make(), {}).pop()),
  "pushes through a Proxy": onEach(CLASSES, [FIRST, THIRD], 3, (make) =>
    pushThrough(new Proxy(make(), {})),
  ),
  "reads through an heir": onEach(CLASSES, [FIRST, THIRD], 2, (make) => Object.create(make()).size),
  "compares and appends a Proxy": onEach(QUEUES, [FIRST, THIRD], [true, 3], (make) => {
    const queue = make();
    const isEqual = queue.equals(new Proxy(make(), {}));
    queue.append(new Proxy(make([5]), {}));
    return [isEqual, queue.size];
  }),
  // As Valtio does, it moves the own properties to a new object of the same prototype.
  "keeps a MedianHeap in a store": onEach(["MedianHeap"], [FIRST, THIRD], 2, (make) => {
    const values = make();
    const own = Object.getOwnPropertyDescriptors(values);
    const stored = new Proxy(Object.create(Object.getPrototypeOf(values), own), {});
    stored.push(3);
    return stored.median();
  }),
  // As RxJS and Svelte do, it reads by index whatever has a length.
  "reads a queue as a list": onEach(
    ITERABLES,
    [FIRST, THIRD],
    [
      [2, 2],
      [1, 1],
    ],
    (make) => {
      const queue = make();
      if (typeof queue.length !== "number") return [...queue];
      return Array.from({ length: queue.length }, (_, index) => queue[index]);
    },
  ),
  "tells queues apart by deep equality": onEach(CLASSES, [FIRST, THIRD], false, (make) =>
    isDeepStrictEqual(make(), make([])),
  ),
  "finds equal queues deeply equal": onEach(CLASSES, [SECOND, THIRD], true, (make) =>
    isDeepStrictEqual(make(), make()),
  ),
  "is refused a structured clone": onEach(
    CLASSES,
    [FIRST, THIRD],
    true,
    (make) => thrownBy(() => structuredClone(make())) !== "nothing",
  ),
  "freezes a queue": onEach(CLASSES, [SECOND, THIRD], 3, (make) =>
    pushThrough(Object.freeze(make())),
  ),
  "keeps a queue in Vue's state": {
    writtenFor: [SECOND, THIRD],
    async run(pq) {
      const { reactive } = await import("vue");
      return each(CLASSES, (name) => pushThrough(reactive({ it: filled(pq[name], name) }).it));
    },
    gives: each(CLASSES, () => 3),
  },
};
