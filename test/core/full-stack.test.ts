// Code that follows references, as a serialiser does, can reach a queue with no stack left.

import { describe, expect, test } from "vitest";
import { Heap, MedianHeap, PriorityQueue, TopN } from "../../src/index.ts";
import { callOnFullStack } from "./support/full-stack.ts";
import { ascending, CLASSES, fill, labelled, range } from "./support/variants.ts";

const ORDERINGS = {
  wasm: { engine: "wasm" },
  js: { engine: "js" },
  compare: { compare: ascending },
};

const READS = {
  toJSON: (queue) => queue.toJSON(),
  iteration: (queue) => [...queue],
  unordered: (queue) => [...queue.unordered()],
  count: (queue) => queue.count(7),
  clone: (queue) => queue.clone(),
};

/** Out of order, and enough that the last are still unsorted when the read comes. */
const ENTRIES = range(701, (item) => [item, (item * 300) % 701]);
const IN_ORDER = ENTRIES.toSorted((a, b) => a[1] - b[1]);

const VARIANTS = CLASSES.flatMap(({ name, Class }) =>
  Object.entries(ORDERINGS).map(([ordering, options]) => ({
    label: `${name} ${ordering}`,
    create: () => fill(new Class({ order: "min", ...options }), ENTRIES),
  })),
);

/** Abandons enough small queues for two sweeps of the shared memory. */
function crowd(create = (call) => call()) {
  for (let i = 0; i < 40; i++)
    create(() => new PriorityQueue({ engine: "wasm", capacity: 20_000 }));
}

function expectWhole(queue) {
  queue.push(701, 701);
  expect([...queue.drain()]).toEqual([...IN_ORDER, [701, 701]]);
}

describe.each(labelled(VARIANTS))("%s", (_label, { create }) => {
  test.each(Object.entries(READS))("%s on a full stack changes nothing", (_name, read) => {
    const queue = create();
    callOnFullStack(() => read(queue));
    expectWhole(queue);
  });
});

describe.each(Object.entries(ORDERINGS))("%s", (_label, options) => {
  test("a TopN that is listed on a full stack keeps its entries", () => {
    const best = fill(new TopN(500, { order: "min", ...options }), ENTRIES);
    callOnFullStack(() => [...best]);
    best.push(701, 701);
    expect([...best]).toEqual(IN_ORDER.slice(0, 500));
  });

  test("a MedianHeap that is cloned on a full stack keeps its values", () => {
    const values = new MedianHeap(options);
    for (const [, score] of ENTRIES) values.push(score);
    callOnFullStack(() => values.clone());
    for (let value = 701; value < 1401; value++) {
      values.push(value);
      expect(values.median()).toBe(value / 2);
    }
  });

  test("a PriorityQueue that is peeked at on a full stack keeps its order", () => {
    const queue = fill(new PriorityQueue({ order: "min", ...options }), ENTRIES.slice(1, -20));
    queue.peek();
    fill(queue, [...ENTRIES.slice(-20), ENTRIES[0]]);
    callOnFullStack(() => queue.peek());
    expectWhole(queue);
  });
});

describe.each([Heap, PriorityQueue])("on WASM, a $name", (Class) => {
  const create = () => fill(new Class({ order: "min", engine: "wasm" }), ENTRIES);

  test("that lay idle can be read first on a full stack", () => {
    const queue = create();
    crowd();
    callOnFullStack(() => queue.count(7));
    expectWhole(queue);
  });

  test("is not harmed by others that are made on a full stack", () => {
    const queues = [];
    crowd((call) => {
      callOnFullStack(call);
      queues.push(create());
    });
    for (const queue of queues) expectWhole(queue);
  });
});
