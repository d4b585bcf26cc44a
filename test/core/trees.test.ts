// The winner trees, at sizes where they change height, and through peaks, falls and floods of writes.
// On the assertion build these runs also wrap the sequence numbers many times.

import fc from "fast-check";
import { expect, test } from "vitest";
import { DoubleEndedQueue, PriorityQueue } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import { ascending, ENGINES, ORDERS, range, SCORE_KINDS, TIES } from "./support/variants.ts";

/** A queue beside a Map in the order of the writes, which is sorted when it has to be. */
class Pair {
  written = new Map();

  constructor(Class, options) {
    this.queue = new Class(options);
    this.sign = options.order === "min" ? 1 : -1;
    this.lifo = options.ties === "lifo";
  }

  sorted() {
    const entries = this.lifo ? [...this.written].reverse() : [...this.written];
    return entries.sort((a, b) => this.sign * ascending(a[1], b[1]));
  }

  push(item, score) {
    expectSame(this.queue.push(item, score), this.written.get(item), "push");
    this.written.delete(item);
    this.written.set(item, score);
  }

  remove(item) {
    expectSame(this.queue.remove(item), this.written.get(item), "remove");
    this.written.delete(item);
  }

  pop(count) {
    for (const entry of this.sorted().slice(0, count)) {
      expectSame(this.queue.popEntry(), entry, "pop");
      this.written.delete(entry[0]);
    }
  }

  read() {
    expectSame([...this.queue], this.sorted(), "iteration");
    expect(new Map(this.queue.unordered())).toEqual(this.written);
  }
}

const SPREADS = {
  random: (kind, random) => kind.at(random(2 ** 20)),
  few: (kind, random) => kind.at(random(3)),
  equal: (kind) => kind.at(7),
  extreme: (kind, random) => kind.extremes[random(kind.extremes.length)],
  // With f64 scores, one of these two has the key of a vacant slot.
  highest: (kind) => kind.extremes.at(-1),
  lowest: (kind) => kind.extremes[0],
};

/** Items that own their slots, that are listed, and that pass from the one to the other. */
const ITEMS = {
  "counting up": (index) => index,
  "counting up from 1": (index) => index + 1,
  "with gaps": (index) => 3 * index + 100,
  "now and then large": (index) => (index % 700 === 699 ? 2 ** 32 - index : index),
};

const PHASES = {
  grow(pair, count, { fresh, score }) {
    for (let step = 0; step < count; step++) pair.push(fresh(), score());
  },
  refill(pair, count, { itemAt, score }) {
    for (let step = 0; step < count; step++) pair.push(itemAt(step), score());
  },
  rewrite(pair, count, { known, score }) {
    for (let step = 0; step < count; step++) pair.push(known(), score());
  },
  remove(pair, count, { known }) {
    for (let step = 0; step < count; step++) pair.remove(known());
  },
  pop: (pair, count) => pair.pop(count),
  fall: (pair, count) => pair.pop(Math.max(0, pair.written.size - (count % 6))),
  simulate(pair, count, { known, score }) {
    for (let step = 0; step < 12; step++) {
      pair.pop(1);
      for (let write = count % 20; write >= 0; write--) pair.push(known(), score());
    }
  },
  clone(pair) {
    pair.queue = pair.queue.clone();
  },
  clear(pair) {
    pair.queue.clear();
    pair.written.clear();
  },
  read: (pair) => pair.read(),
};

const anyKey = (record) => fc.constantFrom(...Object.keys(record));
const anyPhase = fc.tuple(anyKey(PHASES), fc.oneof(fc.nat(140), fc.nat(2500)), anyKey(SPREADS));

const CASES = [...ENGINES, "auto"].flatMap((engine) =>
  ["f64", "u32", "i64"].flatMap((scores) => TIES.map((ties) => ({ engine, scores, ties }))),
);

test.each(CASES)("$engine, $scores, $ties follows the model phase after phase", (options) => {
  const property = fc.property(
    fc.constantFrom(PriorityQueue, DoubleEndedQueue),
    fc.constantFrom(...ORDERS),
    anyKey(ITEMS),
    fc.array(anyPhase, { minLength: 8, maxLength: 14 }),
    (Class, order, items, phases) => {
      const pair = new Pair(Class, { ...options, order, items: "u32" });
      const random = seededRandom(1);
      const itemAt = ITEMS[items];
      let made = 0;
      for (const [name, count, spread] of [["grow", 600, "few"], ...phases]) {
        PHASES[name](pair, count, {
          itemAt,
          fresh: () => itemAt(made++),
          known: () => itemAt(random(made)),
          score: () => SPREADS[spread](SCORE_KINDS[options.scores], random),
        });
      }
      pair.read();
      pair.pop(Infinity);
      expect(pair.queue.size).toBe(0);
    },
  );
  fc.assert(property, seeded(JSON.stringify(options), 6));
});

// test/scale/ has the two heights above these.
test.each(TIES)("a %s tree keeps its order at every height, up and down", (ties) => {
  const pair = new Pair(PriorityQueue, { engine: "wasm", items: "u32", order: "min", ties });
  const random = seededRandom(2);
  const score = () => [random(50), Infinity][+(random(9) === 0)];
  let made = 0;
  for (const slots of range(5, (height) => 8 ** (height + 2))) {
    while (made < slots + 9) pair.push(made++, score());
    // The last of the old tree, and the first of what was added beside it.
    pair.push(slots - 1, -1);
    pair.push(slots, -1);
    for (let step = 0; step < 300; step++) pair.push(random(made), score());
    pair.pop(40);
  }
  pair.pop(pair.written.size - 5);
  pair.read();
  for (let step = 0; step < 300; step++) pair.push(random(2 * made), score());
  pair.pop(Infinity);
  expect(pair.queue.size).toBe(0);
});

test.each(ENGINES)(
  "on %s, an iterator notices a remove and a push that keep the size",
  (engine) => {
    const queue = new PriorityQueue({ engine, items: "u32" });
    for (const item of range(5)) queue.push(item, item);
    const iterator = queue.entries();
    queue.remove(1);
    queue.push(1, 9);
    expect(() => iterator.next()).toThrow(/changed/);
  },
);

test.each(ENGINES)("on %s, items that own their slots count towards maxSize", (engine) => {
  const queue = new PriorityQueue({ engine, items: "u32", scores: "u32", maxSize: 40 });
  for (const item of range(40)) queue.push(item, 1);
  expect(() => queue.push(40, 1)).toThrow(/full/);
  expect(() => queue.update(41, 1)).toThrow(/full/);
  expect(() => queue.pushMany([3, 42], [5, 5])).toThrow(/full/);
  expect(() => queue.update(3, -2)).toThrow(RangeError);
  expect(() => queue.update(3, 1e-20)).toThrow(RangeError);
  expect(() => queue.pushIfHigher(3, 0.5)).toThrow(RangeError);
  expect([queue.update(3, -1).score, queue.size, queue.capacity]).toEqual([0, 40, 40]);
});

test.each(["reserve", "shrinkToFit"])(
  "an iterator outlasts %s, and notices a write after",
  (name) => {
    const queue = new PriorityQueue({ items: "u32", engine: name === "reserve" ? "auto" : "wasm" });
    for (const item of range(5)) queue.push(item, item);
    const iterator = queue.entries();
    queue[name](50_000);
    expect(iterator.next().value).toEqual([4, 4]);
    queue.push(1, 9);
    expect(() => iterator.next()).toThrow(/changed/);
  },
);
