// Once many queues have been filled and dropped, a new one begins on WASM, in one of a few regions that
// all take in turn. Nothing that a caller sees may tell.

import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { Heap, QueueFullError } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { callOnFullStack } from "./support/full-stack.ts";
import { Lockstep } from "./support/lockstep.ts";
import { operationsOf } from "./support/operations.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { outcome } from "./support/same.ts";
import { labelled, ORDERS, range, variantOf } from "./support/variants.ts";

function filled(count, options = {}) {
  openRegions();
  const heap = new Heap({ order: "min", ...options });
  for (let item = 0; item < count; item++) heap.push(item);
  return heap;
}

const popAll = (heap) => range(heap.size, () => heap.pop());

/** Queues that evict each other close the regions for a while. Heaps that grow in JS open them. */
function openRegions() {
  for (let heap = 0; heap < 5; heap++) Heap.fromItems(new Uint32Array(2000)).push(0);
}

beforeEach(openRegions);

const VARIANTS = ["f64", "u32"]
  .flatMap((scores) =>
    ORDERS.flatMap((order) =>
      ["any", "u32"].map((items) =>
        variantOf("Heap", { engine: "auto", scores, order, items, ties: "fifo" }),
      ),
    ),
  )
  .concat(
    ["PriorityQueue", "AddressableHeap", "DoubleEndedQueue"].map((name) =>
      variantOf(name, { engine: "auto", scores: "f64", order: "min", items: "u32", ties: "lifo" }),
    ),
  );

describe.each(labelled(VARIANTS))("%s", (label, variant) => {
  const rarely = (arbitrary, usual) =>
    fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary });
  const step = fc.record({
    heap: rarely(fc.nat(5), 0),
    begin: fc.constantFrom("as it is", "as it is", "cleared", "new"),
    pattern: fc.constantFrom(...Object.values(PATTERNS)),
    // Either side of each height of the tree, and of the move to a bucket heap.
    pushes: fc.oneof(fc.nat(10), fc.nat(80), fc.nat(600), rarely(fc.constant(4200), 65)),
    popEvery: fc.constantFrom(1, 2, 9, 5000),
    extreme: rarely(fc.constantFrom(...variant.scores.extremes), undefined),
    fractionPopped: fc.constantFrom(0, 0.2, 1, 1.1),
    last: rarely(fc.constantFrom(...Object.keys(operationsOf(variant))), "peek"),
  });

  test("heaps that search in turns, or at once, match the model", () => {
    const property = fc.property(fc.array(step, { minLength: 3, maxLength: 9 }), (steps) => {
      const random = seededRandom(steps.length);
      openRegions();
      const pairs = range(6, () => new Lockstep(variant));
      for (const { heap, begin, pattern, pushes, popEvery, extreme, ...end } of steps) {
        openRegions();
        if (begin === "new") pairs[heap] = new Lockstep(variant);
        const pair = pairs[heap];
        if (begin === "cleared") pair.run("clear");
        const entry = (at) => ({
          item: variant.items.at(random(5000)),
          score: (at % 50 === 3 ? extreme : undefined) ?? variant.scores.at(pattern(at, random)),
        });
        const pop = () => pair.run(["pop", "popEntry", "peek"][random(3)]);
        for (let at = 0; at < pushes; at++) {
          pair.run("push", entry(at));
          if (at % popEvery === popEvery - 1) pop();
        }
        for (let left = pair.model.size * end.fractionPopped; left > 0; left--) pair.run("pop");
        const { item, score } = entry(0);
        pair.run(end.last, { item, score, count: 2, batch: [[item, score]] });
      }
      for (const pair of pairs) pair.finish();
    });
    fc.assert(property, seeded(label, 40));
  });
});

test("bad input gets the error that the JS engine gives, and changes nothing", () => {
  const options = { items: "u32", scores: "u32", maxSize: 41 };
  const [heap, inJs] = [filled(40, options), filled(40, { ...options, engine: "js" })];
  const bad = [
    [1, Number.NaN],
    [1, -1],
    [1, 0.5],
    [1, "2"],
    [1, 2n],
    [-1, 1],
    [2n, 1],
    [undefined, 1],
    [],
  ];
  const thrownBy = (subject, entry) => {
    try {
      subject.push(...entry);
    } catch (error) {
      return error;
    }
    return expect.fail(`${entry} was taken`);
  };
  for (const entry of bad) expect(thrownBy(heap, entry)).toEqual(thrownBy(inJs, entry));
  heap.push(40);
  expect(() => heap.push(41)).toThrow(QueueFullError);
  expect(popAll(heap)).toEqual(range(41));
});

test("a u32 loses the sign of its zero, and an f64 keeps it", () => {
  const whole = filled(1, { items: "u32", scores: "u32" });
  whole.push(-0, -0);
  expect([whole.popEntry(), whole.popEntry()]).toEqual([
    [0, 0],
    [0, 0],
  ]);
  const real = filled(1);
  real.push(-0, -0);
  expect([real.popEntry(), real.popEntry()]).toEqual([
    [0, 0],
    [-0, -0],
  ]);
});

test("its capacity grows as on the JS engine", () => {
  for (const count of [32, 33, 300, 4096, 4097]) {
    expect(filled(count).capacity).toBe(filled(count, { engine: "js" }).capacity);
  }
});

test.each([
  ["runs a search of its own", () => filled(50).pop()],
  ["lists the heap", (heap) => [...heap]],
  ["clones the heap", (heap) => heap.clone()],
  ["peeks at the heap", (heap) => heap.peek()],
])("scoreOf %s", (_name, during) => {
  const heap = new Heap({
    order: "min",
    scoreOf(item) {
      if (item === 20) during(heap);
      return item;
    },
  });
  for (let item = 39; item >= 0; item--) heap.push(item);
  expect(popAll(heap)).toEqual(range(40));
});

test.each(["push", "pop", "clear"])("scoreOf may not %s", (method) => {
  const heap = new Heap({ order: "min", scoreOf: () => heap[method](1, 1) });
  heap.push("kept", 1);
  expect(() => heap.push("refused")).toThrow(/inside one of its callbacks/);
  expect(popAll(heap)).toEqual(["kept"]);
});

test("an iterator notices a clear and as many pushes", () => {
  const heap = filled(40, { capacity: 1000 });
  const entries = heap.entries();
  heap.clear();
  for (let item = 0; item < 40; item++) heap.push(item);
  expect(() => entries.next()).toThrow(/changed during iteration/);
});

test("the calls that take or show a whole heap see its entries", () => {
  expect(filled(40).clone().size).toBe(40);
  expect(filled(40)[39]).toEqual([39, 39]);
  expect(filled(40)).toEqual(filled(40, { engine: "js" }));
  expect(filled(40)).not.toEqual(filled(39, { engine: "js" }));
  expect(filled(40, { engine: "js" }).equals(filled(40))).toBe(true);
  const all = new Heap({ order: "min", engine: "js" });
  all.append(filled(40));
  expect(popAll(all)).toEqual(range(40));
});

test("a disposed heap refuses every call, and leaves its region clean", () => {
  const heap = filled(40);
  heap.dispose();
  for (const call of [() => heap.size, () => heap.peek(), () => heap.pop(), () => heap.push(1)]) {
    expect(outcome(call)).toEqual({ threw: "TypeError" });
  }
  const next = new Heap({ order: "min" });
  next.push("only", 100);
  expect(next.popEntry()).toEqual(["only", 100]);
});

test.each(["peek", "clone", "toJSON"])("a %s on a full stack loses no entry", (method) => {
  const heap = filled(100);
  range(4, () => filled(1));
  callOnFullStack(() => heap[method]());
  expect(popAll(heap)).toEqual(range(100));
});

test("nor does the first peek at a heap in JS, which sorts what was pushed", () => {
  const heap = filled(100, { engine: "js" });
  callOnFullStack(() => heap.peek());
  expect(popAll(heap)).toEqual(range(100));
});
