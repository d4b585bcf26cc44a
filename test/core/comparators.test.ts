import { describe, expect, test } from "vitest";
import { MedianHeap, PriorityQueue, TopN, topN } from "../../src/index.ts";
import { operationsOf } from "./support/operations.ts";
import { expectSame } from "./support/same.ts";
import {
  ascending,
  asLifo,
  CLASSES,
  drainItems,
  fill,
  HALF_OF_VARIANTS,
  labelled,
  range,
} from "./support/variants.ts";

const letter = (index) => "abcdefghijk"[(index * 7) % 11];
const CONTENT = range(16, (i) => [i, letter(i)]);
// Old items, new items and one item twice, so that a batch has every kind of write to undo.
const BATCH = [...range(9, (i) => [12 + i, letter(i + 3)]), [13, "z"], [19, "A"]];
const INPUTS = [
  { item: 5, score: "z" },
  { item: 14, score: "A" },
  { item: 99, score: "f" },
].map((input) => ({ ...input, count: 7, batch: BATCH }));

// Calls that sort, or that ignore the item and score, would only repeat themselves.
const inputsFor = (name) =>
  /Many|append|entries|items|scores|stats|retain/.test(name) ? INPUTS.slice(0, 1) : INPUTS;

const queueSubject = (variant, content) => ({
  label: `${variant.label}, holding ${content.length}`,
  create: (compare) => fill(variant.create({ compare }), content),
  calls: [
    ...Object.entries(operationsOf(variant))
      .filter(([name]) => !name.startsWith("update"))
      .flatMap(([name, operation]) =>
        inputsFor(name).map((input) => [name, (queue) => operation(queue, input, variant)]),
      )
      // Each step of a drain is a call of its own.
      .filter(([name]) => !name.startsWith("drain")),
    ["clone", (queue) => queue.clone()],
    ["toJSON", (queue) => queue.toJSON()],
    ["equals", (queue) => queue.equals(queue)],
  ],
  // Goes on using the queue, which would expose a broken position table or tie order.
  examine(queue) {
    const scores = variant.keyed ? range(22, (item) => queue.score(item)) : [];
    const size = queue.size;
    fill(queue, BATCH.slice(2, 6));
    const farEnd = variant.doubleEnded ? range(4, () => queue.popMinEntry()) : [];
    return [size, scores, farEnd, [...queue.drain()]];
  },
});

const topSubject = (limit) => ({
  label: `TopN(${limit})`,
  create: (compare) => fill(new TopN(limit, { compare }), CONTENT),
  calls: [
    ...INPUTS.map(({ item, score }) => ["push", (top) => top.push(item, score)]),
    ["pushMany", (top) => top.pushMany(range(30), range(30, letter))],
    ["popWorst", (top) => top.popWorst()],
    ["resize", (top) => top.resize(3)],
    ["iteration", (top) => [...top]],
  ],
  examine: (top) => [top.limit, top.threshold, [...top], [...fill(top, BATCH)]],
});

const medianSubject = (options) => ({
  label: `MedianHeap ${JSON.stringify(options)}`,
  create(compare) {
    const heap = new MedianHeap({ ...options, compare });
    for (const [, value] of CONTENT) heap.push(value);
    return heap;
  },
  calls: [
    ...INPUTS.map(({ score }) => ["push", (heap) => heap.push(score)]),
    ["pushMany", (heap) => heap.pushMany([..."zzAfkAAAb"])],
    ...(options.window ? [["shift", (heap) => heap.shift()]] : []),
  ],
  // Pulls the middle across the values, to see them.
  examine: (heap) =>
    range(40, (i) => {
      const seen = [heap.size, heap.middle()];
      heap.push(i < 14 ? "A" : "z");
      return seen;
    }),
});

const SUBJECTS = [
  ...HALF_OF_VARIANTS.filter(({ options }) => options.compare).flatMap((variant) => [
    queueSubject(variant, CONTENT),
    queueSubject(variant, []),
  ]),
  ...HALF_OF_VARIANTS.filter(({ options }) => options.compare && options.order === "min").map(
    (variant) => queueSubject(asLifo(variant), CONTENT),
  ),
  ...[10, 30].map(topSubject),
  ...[{}, { window: 9 }, { window: Infinity, capacity: 500 }, { limit: 9 }].map(medianSubject),
];

/** A subject whose comparator runs `action` at its k-th call from now, and never again. */
function sabotaged(create, k, action) {
  let countdown = Infinity;
  const subject = create((a, b) => {
    if (--countdown === 0) action(subject);
    return ascending(a, b);
  });
  countdown = k;
  return { subject, fired: () => countdown <= 0 };
}

describe.each(labelled(SUBJECTS))("%s", (_label, { create, calls, examine }) => {
  /** Runs each call once for each comparison that it makes, with `action` at that comparison. */
  function expectUndone(action, checkError, stride) {
    const untouched = examine(create(ascending));
    let failures = 0;
    for (const [name, call] of calls) {
      for (let k = 1; ; k += stride) {
        const { subject, fired } = sabotaged(create, k, action);
        let error = null;
        try {
          call(subject);
        } catch (thrown) {
          error = thrown;
        }
        if (!fired() && error === null) break;
        const context = `${name}, at comparison ${k}`;
        checkError(error, context);
        expectSame(examine(subject), untouched, context);
        failures++;
      }
    }
    expect(failures).toBeGreaterThan(0);
  }

  test("is as before when its comparator throws, at any comparison of any call", () => {
    const failure = new Error("from the comparator");
    const fail = () => {
      throw failure;
    };
    expectUndone(fail, (error, context) => expectSame(error, failure, context), 1);
  });

  test.each([
    ["push", (subject) => subject.push("m", "m")],
    ["clear", (subject) => subject.clear()],
    ["dispose", (subject) => subject.dispose()],
  ])("refuses a %s from its comparator", (_name, change) => {
    const check = (error, context) => expectSame(/callback/.test(error), true, context);
    expectUndone(change, check, 23);
  });
});

describe.each(CLASSES)("$name", ({ Class }) => {
  test("orders tuples, and gives back the very same scores", () => {
    const compare = (a, b) => a[0] - b[0] || a[1].localeCompare(b[1]);
    const scores = { a: [2, "x"], b: [1, "y"], c: [1, "x"], d: [1, "y"] };
    const queue = fill(new Class({ compare, order: "min" }), Object.entries(scores));
    expect(queue.count([1, "y"])).toBe(2);
    expect(queue.peekScore()).toBe(scores.c);
    expect(queue.popUntil([1, "y"]).items).toEqual([..."cbd"]);
  });

  test("orders by scoreOf, or else by the item, highest first", () => {
    const byDate = new Class({ compare: (a, b) => a - b, scoreOf: (day) => new Date(day) });
    byDate.pushMany(["2001-01-01", "2003-01-01", "2002-01-01"]);
    expect(byDate.peekEntry()).toEqual(["2003-01-01", new Date("2003-01-01")]);
    const words = new Class({ compare: ascending });
    words.pushMany(["b", "c", "a"]);
    expect(drainItems(words)).toEqual([..."cba"]);
  });

  test.each([
    ["a boolean", (a, b) => a > b, TypeError],
    ["nothing", () => {}, TypeError],
    ["NaN", (a, b) => a - b, RangeError],
  ])("refuses a comparator that returns %s", (_what, compare, ErrorClass) => {
    expect(() => [...fill(new Class({ compare }), CONTENT)]).toThrow(ErrorClass);
  });
});

test("topN takes a comparator, and keeps the earlier of a tie", () => {
  const compare = (a, b) => a.length - b.length;
  expect(topN(["bb", "a", "cc", "ddd", "ee"], 3, { compare })).toEqual(["ddd", "bb", "cc"]);
});

test("a comparator may list its queue in the middle of a removal that empties a subtree", () => {
  const lengths = [];
  let isListing = false;
  const compare = (a, b) => {
    if (isListing) lengths.push([...queue.unordered()].length);
    return a - b;
  };
  const queue = new PriorityQueue({ compare });
  for (let item = 0; item < 8; item++) queue.push(item, -item);
  queue.remove(0);
  isListing = true;
  queue.remove(1);
  isListing = false;
  expect(new Set(lengths)).toEqual(new Set([7]));
  expect(drainItems(queue)).toEqual([2, 3, 4, 5, 6, 7]);
});
