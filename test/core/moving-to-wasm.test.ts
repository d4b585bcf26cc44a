// With engine "auto" a queue begins in plain JS, and moves to WASM once it is busy or is asked for
// much room. Nothing that a caller sees may tell when.

import { describe, expect, test } from "vitest";
import { Heap, MedianHeap, TopN } from "../../src/index.ts";
import { Lockstep } from "./support/lockstep.ts";
import { seededRandom } from "./support/random.ts";
import { expectSame, outcome } from "./support/same.ts";
import {
  CLASSES,
  labelled,
  ORDERS,
  range,
  SCORE_KINDS,
  TIES,
  variantOf,
} from "./support/variants.ts";

const WRITES = 2500;
const SCORES = ["f64", "u32", "i64"];

/** Mostly ties, and the scores that a conversion between the engines could spoil. */
const scoreFrom = ({ at, extremes }, random) =>
  random(5) ? at(198 + random(4)) : extremes[random(extremes.length)];

const AUTO = CLASSES.flatMap(({ name }, index) =>
  SCORES.flatMap((scores, row) =>
    TIES.map((ties, column) => {
      const order = ORDERS[(row + column) % 2];
      const items = (index + row) % 2 ? "u32" : "any";
      return variantOf(name, { engine: "auto", scores, ties, order, items });
    }),
  ),
);

describe.each(labelled(AUTO))("%s", (_label, variant) => {
  /** A queue of a few entries that has had some pops, so that its slots are out of order. */
  function begin() {
    const random = seededRandom(AUTO.indexOf(variant));
    const pair = new Lockstep(variant);
    const input = (items = 5000) => ({
      item: variant.items.at(random(items)),
      score: scoreFrom(variant.scores, random),
      count: 0,
    });
    for (let step = 0; step < 120; step++) pair.run(step % 4 === 3 ? "pop" : "push", input(100));
    const batch = (length) => range(length, () => input()).map(({ item, score }) => [item, score]);
    return { pair, input, batch };
  }

  // The write that sets off the move is the one most at risk, so each kind gets to be it.
  const writes = ["push", "tryPush", "pushPop", "replaceTop", "pushMany"];
  if (variant.keyed) writes.push("update", "change", "pushIfAbsent");
  if (variant.addressable) writes.push("change");

  test.each(writes)("follows the model when %s makes it busy", (name) => {
    const { pair, input, batch } = begin();
    for (let step = 0; step < WRITES; step++) {
      pair.run(name, { ...input(name === "change" ? 60 : 5000), batch: batch(1) });
      if (pair.model.size > 150) pair.run(variant.doubleEnded ? "popMinEntry" : "popEntry");
    }
    expect(pair.queue.engine).toBe("wasm");
    pair.finish();
  });

  // Such a batch needs less room than its length suggests.
  test.each(["pushMany", "pushManyTyped", "append"])(
    "follows the model when a %s of repeated items makes it busy",
    (name) => {
      const { pair, input } = begin();
      for (let step = 0; step < 30; step++) {
        const entries = range(25, () => input(40));
        pair.run(name, { batch: entries.map(({ item, score }) => [item, score]) });
      }
      pair.finish();
    },
  );

  test.each(["reserve", "pushMany", "pushManyTyped", "append"])(
    "keeps its order through a large %s",
    (name) => {
      const { pair, input, batch } = begin();
      expect(pair.queue.engine).toBe("wasm");
      pair.run(name, { count: 50_000, batch: batch(WRITES) });
      for (let step = 0; step < 50; step++) pair.run("push", input());
      pair.finish();
    },
  );

  test("a clone from before the move goes its own way, and so does one from after", () => {
    const { pair, input } = begin();
    const early = pair.queue.clone();
    const before = [...pair.model.list];
    for (let step = 1; step <= WRITES; step++) {
      pair.run(step % 4 ? "push" : "popEntry", input());
      if (step % 1200 === 0) pair.switchToClone();
    }
    pair.finish();
    pair.queue = early;
    pair.forgetHandles();
    pair.model.replaceAll(before);
    for (let step = 0; step < WRITES; step++) pair.run("replaceTop", input());
    pair.finish();
  });

  test("an open iterator outlasts a reserve, and a large batch that is refused", () => {
    const { pair, batch } = begin();
    const iterator = pair.queue.entries();
    const first = iterator.next().value;
    const entries = batch(WRITES);
    const scores = entries.map(([, score]) => score).with(-1, "bad");
    expect(() =>
      pair.queue.pushMany(
        entries.map(([item]) => item),
        scores,
      ),
    ).toThrow(TypeError);
    const second = iterator.next().value;
    pair.queue.reserve(50_000);
    expectSame([first, second, ...iterator], pair.model.list);
    pair.finish();
  });

  test("the loop of drain may push it across", () => {
    const { pair, input } = begin();
    let step = 0;
    for (const entry of pair.queue.drain()) {
      expectSame(entry, pair.model.popEntry(), "drain");
      if (step++ < WRITES) pair.run("push", input(2 ** 20));
    }
    expect([step > WRITES, pair.model.size]).toEqual([true, 0]);
  });
});

test.each(CLASSES)("an open iterator of a $name notices every write", ({ Class }) => {
  const queue = Class.from(range(5, (i) => [i, 0]));
  for (let step = 5; step < WRITES; step++) {
    const iterator = queue.entries();
    iterator.next();
    // The size stays the same, so only the count of writes can tell.
    queue.replaceTop(step, 0);
    expectSame(
      outcome(() => iterator.next()),
      { threw: "TypeError" },
      `write ${step}`,
    );
  }
});

// The JS engine, which never moves, is held to a model in these classes' own tests.
describe.each(SCORES)("with %s scores", (scores) => {
  const kind = SCORE_KINDS[scores];

  describe.each([
    ...[40, 2000].map((limit, index) => ({
      label: `TopN(${limit})`,
      create: (engine) => new TopN(limit, { engine, scores, order: ORDERS[index] }),
      // Mostly winners, since a loser is no write.
      rank: (step, random) => 5000 + (index ? -1 : 1) * ((step >> 3) + random(3)),
      push: (top, step, score) => [top.push(step, score), top.threshold, top.peekWorst()],
      pushMany: (top, values) => top.pushMany(range(values.length), values),
      read: (top) => [...top],
    })),
    ...[{}, { window: 41 }, { limit: 41 }].map((options) => ({
      label: `MedianHeap ${JSON.stringify(options)}`,
      create: (engine) => new MedianHeap({ ...options, engine, scores }),
      rank: (_step, random) => random(400),
      push: (heap, _step, value) => [heap.push(value), heap.middle()],
      pushMany: (heap, values) => heap.pushMany(values),
      read: (heap) => [heap.size, heap.middle()],
    })),
  ])("$label", ({ create, rank, push, pushMany, read }) => {
    test.each(["pushes", "clones", "a large batch"])("agrees with JS through %s", (way) => {
      const random = seededRandom(3);
      let auto = create("auto");
      const js = create("js");
      for (let step = 0; step < WRITES * 2; step++) {
        const score = kind.at(rank(step, random));
        expectSame(push(auto, step, score), push(js, step, score), `push ${step}`);
        if (way === "clones" && step % 1500 === 100) auto = auto.clone();
        if (way === "a large batch" && step === 100) {
          const values = range(WRITES, () => kind.at(rank(step, random)));
          for (const subject of [auto, js]) pushMany(subject, values);
        }
      }
      expectSame(read(auto), read(js));
      expect(auto.engine).toBe("wasm");
    });
  });
});

test.each(["auto", "js", "wasm"])("on %s, a u32 item of -0 leaves a Heap as 0", (engine) => {
  const heap = new Heap({ items: "u32", engine });
  heap.push(-0, 1);
  heap.pushMany([-0], [1]);
  heap.replaceTop(-0, 1);
  expect([heap.peek(), heap.pop(), heap.pop()]).toEqual([0, 0, 0]);
});
