// Code that wraps a queue, reads it by index, compares it or clones it, knowing nothing of queues.

import assert from "node:assert";
import chai from "chai4";
import { expect as jestExpect } from "expect";
import lodash from "lodash";
import { describe, expect, test } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { Heap, PriorityQueue } from "../../src/index.ts";
import { SharedQueue } from "../../src/shared/index.ts";
import {
  CLASSES,
  EVERY_CLASS_AND_ENGINE,
  holdsValues,
  labelled,
  range,
} from "../core/support/variants.ts";

const EVERY_QUEUE = [
  ...labelled(EVERY_CLASS_AND_ENGINE),
  ["AsyncQueue", { Class: AsyncQueue, create: (_options, Sub = AsyncQueue) => new Sub() }],
  [
    "SharedQueue",
    { Class: SharedQueue, create: (_options, Sub = SharedQueue) => new Sub({ maxSize: 9 }) },
  ],
];

const COMPARISONS = {
  "node:assert, strict": assert.deepStrictEqual,
  "node:assert, loose": assert.deepEqual,
  Jest: (a, b) => jestExpect(a).toEqual(b),
  "Jest, strict": (a, b) => jestExpect(a).toStrictEqual(b),
  "chai 4": (a, b) => chai.expect(a).to.deep.equal(b),
  Vitest: (a, b) => expect(a).toEqual(b),
};

describe.each(EVERY_QUEUE)("%s", (_label, { Class, create }) => {
  function holding(values, subject = create()) {
    for (const value of values) subject.push(value);
    return subject;
  }

  test.each(Object.entries(COMPARISONS))("is compared by its entries in %s", (_name, compare) => {
    compare({ queue: holding([1, 3, 2]) }, { queue: holding([3, 2, 1]) });
    for (const other of [[], [1, 2], [1, 2, 4]]) {
      expect(() => compare({ queue: holding([1, 2, 3]) }, { queue: holding(other) })).toThrow();
    }
  });

  test("is refused by structuredClone", () => {
    expect(() => structuredClone(holding([1]))).toThrow(/could not be cloned/);
  });

  test.each([
    ["a Proxy", (subject) => new Proxy(subject, {})],
    ["an heir", Object.create],
  ])("works through %s", (_what, wrap) => {
    const subject = create();
    const wrapper = holding([1, 3, 2], wrap(subject));
    expect([wrapper.size, subject.size, wrapper.pop?.() ?? 3]).toEqual([3, 3, 3]);
  });

  test("leaves length and the tag to a subclass that takes them", () => {
    class Track extends Class {
      constructor(...args) {
        super(...args);
        this.length = 400;
        this[Symbol.toStringTag] = "T";
      }
    }
    const track = holding([1, 2], create({}, Track));
    track.length++;
    expect([track.length, `${track}`, track.size]).toEqual([401, "[object T]", 2]);
    expect(holding([1]).length).toBe(1);
  });

  test("is shared, and not taken apart, by lodash's cloneDeep of what holds it", () => {
    const queue = holding([1], create({}, class extends Class {}));
    expect(lodash.cloneDeep({ queue }).queue).toBe(queue);
  });
});

describe.each(labelled(EVERY_CLASS_AND_ENGINE))("%s", (_label, { Class, create, argumentsFor }) => {
  const byIndex = (list) => range(list.length, (index) => list[index]);
  const inOrder = (subject) => (holdsValues(Class) ? range(subject.size) : [...subject]);

  test("gives by index what it holds, in order, and sees a change", () => {
    const subject = create();
    subject.pushMany(range(600, (i) => (i * 7) % 600));
    expect(byIndex(subject)).toEqual(inOrder(subject));
    expect(lodash.map(subject)).toEqual(inOrder(subject));
    subject.push(600);
    expect(byIndex(subject)).toEqual(inOrder(subject));
    expect([subject[601], subject[-1], subject[0.5], subject.nothing]).toEqual(
      Array(4).fill(undefined),
    );
  });

  test("takes a subclass's further arguments", () => {
    class Sub extends Class {}
    const options = argumentsFor({});
    expect(new Sub(...options, () => {}).size).toBe(0);
    expect(() => new Class(...options, () => {})).toThrow(/comparator goes among/);
  });
});

test("reading every index, of two queues by turns and from the end, sorts each a few times", () => {
  let comparisons = 0;
  const compare = (a, b) => ++comparisons && a - b;
  const [first, second] = range(2, () => Heap.fromItems(range(2000), { compare }));
  comparisons = 0;
  for (let index = 0; index < 2000; index++)
    expect(first[index]).toEqual(second[1999 - index].map((x) => 1999 - x));
  expect(comparisons).toBeLessThan(2000 * 100);
});

test("an AsyncQueue gives its ready entries by index, and a SharedQueue says why it cannot", () => {
  const jobs = new AsyncQueue();
  jobs.push("a", 1);
  jobs.push("b", 2);
  expect([jobs[0], jobs[1], jobs[2]]).toEqual([["b", 2], ["a", 1], undefined]);
  const shared = new SharedQueue({ maxSize: 2, scores: "i64" });
  shared.push(1, 1n);
  expect(() => shared[0]).toThrow(/no list/);
  expect(JSON.stringify(shared)).toBe("{}");
});

test("a lease works through a Proxy", async () => {
  const jobs = new AsyncQueue();
  jobs.push("a", 1);
  expect(new Proxy(await jobs.lease({ leaseMs: 1000 }), {}).ack()).toBe(true);
  expect(jobs.leased).toBe(0);
});

test.each(CLASSES)("a subclass of $name sees the calls that others are made of", ({ Class }) => {
  const calls = [];
  class Spy extends Class {}
  for (const name of ["push", "replaceTop", "peekEntry"]) {
    Spy.prototype[name] = function (...args) {
      calls.push(name);
      return Class.prototype[name].apply(this, args);
    };
  }
  const spy = new Spy();
  spy.replaceTop("a", 2);
  expect(calls.splice(0)).toEqual(["replaceTop", "peekEntry", "push"]);
  expect(spy.pushPop("b", 1)).toEqual(["a", 2]);
  expect(calls).toEqual(["replaceTop", "peekEntry"]);
});

test("append and equals take a queue behind a Proxy", () => {
  const [queue, other] = [
    ["a", 1],
    ["b", 2],
  ].map((entry) => PriorityQueue.from([entry]));
  queue.append(new Proxy(other, {}));
  expect([queue.size, other.size, queue.equals(new Proxy(queue.clone(), {}))]).toEqual([
    2,
    0,
    true,
  ]);
});
