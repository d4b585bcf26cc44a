import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AddressableHeap, Heap, PriorityQueue } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import { ascending, ENGINE_OPTIONS, ORDERS, range, TIES } from "./support/variants.ts";

const RANKS = [-128, -1, 0, 0, 1, 127];
const KINDS = [
  ...ENGINE_OPTIONS.flatMap((engine) => [{ engine }, { engine, scores: "u32" }]),
  { compare: ascending },
];
const CONFIGURATIONS = KINDS.flatMap((kind) =>
  ORDERS.flatMap((order) => TIES.map((ties) => ({ ...kind, order, ties }))),
);

/** A list that is sorted by score, rank and age whenever it is read. */
class Model {
  entries = [];
  writes = 0;

  constructor({ order, ties }) {
    this.sign = order === "min" ? 1 : -1;
    this.step = ties === "fifo" ? 1 : -1;
  }

  sorted() {
    return this.entries.sort(
      (a, b) => (a.score - b.score) * this.sign || a.rank - b.rank || a.age - b.age,
    );
  }

  write(entry, score, rank) {
    if (!this.entries.includes(entry)) this.entries.push(entry);
    Object.assign(entry, { score, rank, age: ++this.writes * this.step });
  }

  pop() {
    const first = this.sorted().shift();
    return first && [first.item, first.score];
  }
}

/** Each changes both, and may give another heap to go on with. */
function stepsFor(model, random, options) {
  let items = 0;
  const anyRank = () => RANKS[random(RANKS.length)];
  const named = () => model.entries.filter(({ handle }) => handle !== undefined);
  const withEntry = (act) => (heap) => {
    const entry = named()[random(named().length)];
    if (entry) act(heap, entry);
  };
  const push = (heap) => {
    const [entry, score, rank] = [{ item: items++ }, random(4), random(3) ? anyRank() : undefined];
    entry.handle = heap.push(entry.item, score, rank);
    model.write(entry, score, rank ?? 0);
  };
  const change = withEntry((heap, entry) => {
    const [score, rank] = [random(4), random(2) ? anyRank() : undefined];
    expectSame(
      heap.change(entry.handle, random(4) ? score : () => score, rank),
      entry.score,
      "old",
    );
    model.write(entry, score, rank ?? entry.rank);
  });
  const { compare, engine } = options;
  return {
    often: [
      push,
      push,
      push,
      change,
      change,
      (heap) => expectSame(heap.popEntry(), model.pop(), "pop"),
      withEntry((heap, entry) => {
        expectSame(heap.rank(entry.handle), entry.rank, "rank");
        heap.remove(entry.handle);
        model.entries.splice(model.entries.indexOf(entry), 1);
        expectSame(heap.rank(entry.handle), undefined, "a dead handle's rank");
      }),
    ],
    seldom: [
      (heap) => {
        const [item, score] = [items++, random(4)];
        model.write({ item }, score, 0);
        expectSame(heap.pushPop(item, score), model.pop(), "pushPop");
      },
      (heap) => {
        const [item, score] = [items++, random(4)];
        expectSame(heap.replaceTop(item, score), model.pop(), "replaceTop");
        model.write({ item }, score, 0);
      },
      (heap) => {
        const batch = [items++, items++];
        heap.pushMany(batch, [1, 1]);
        for (const item of batch) model.write({ item }, 1, 0);
      },
      (heap) => {
        heap.retain((item) => item % 9 !== 0);
        model.entries = model.entries.filter(({ item }) => item % 9 !== 0);
      },
      (heap) => {
        heap.rescore((item) => item % 3);
        const list = [...model.sorted()];
        for (const entry of model.step > 0 ? list : list.reverse()) {
          model.write(entry, entry.item % 3, entry.rank);
        }
      },
      (heap) => heap.shrinkToFit(),
      (heap) => heap.clone(),
      (heap) => AddressableHeap.fromJSON(JSON.parse(JSON.stringify(heap)), { compare, engine }),
      (heap) => (compare ? heap : AddressableHeap.fromBytes(heap.toBytes(), { engine })),
    ],
  };
}

test.each(CONFIGURATIONS)("follows a plain model with %j", (options) => {
  const property = fc.property(fc.nat(), (seed) => {
    const random = seededRandom(seed);
    const model = new Model(options);
    const { often, seldom } = stepsFor(model, random, options);
    let heap = new AddressableHeap({ ...options, items: "u32", ranks: true });
    for (let step = 0; step < 900; step++) {
      const steps = random(seed % 2 ? 12 : 150) ? often : seldom;
      const result = steps[random(steps.length)](heap);
      if (result instanceof AddressableHeap) heap = result;
    }
    expectSame(
      Array.from(heap.handles(), (handle) => [heap.get(handle), heap.rank(handle)]),
      model.sorted().map(({ item, rank }) => [item, rank]),
      "entries",
    );
  });
  fc.assert(property, seeded(JSON.stringify(options), 4));
});

describe.each(ENGINE_OPTIONS)("on %s", (engine) => {
  const create = (more) => new AddressableHeap({ order: "min", ranks: true, engine, ...more });

  test("ranks order the events of one instant, however large its time", () => {
    for (const time of [1.8e12, Number.MAX_VALUE, Infinity]) {
      const heap = create();
      for (const rank of [3, 127, -128, 0]) heap.push(rank, time, rank);
      expect(Array.from(heap.drain(), ([item]) => item)).toEqual([-128, 0, 3, 127]);
    }
  });

  test("a heap of several levels pops by rank", () => {
    const heap = create();
    const random = seededRandom(1);
    const entries = range(10_000, (item) => [item, random(5), random(256) - 128]);
    for (const entry of entries) heap.push(...entry);
    entries.sort((a, b) => a[1] - b[1] || a[2] - b[2]);
    expectSame(
      heap.popMany(10_000).items,
      entries.map(([item]) => item),
      "order",
    );
  });

  test.each([
    [128, RangeError],
    [-129, RangeError],
    [0.5, RangeError],
    [2 ** 32, RangeError],
    [Number.NaN, RangeError],
    ["1", TypeError],
    [1n, TypeError],
    [null, TypeError],
  ])("the rank %s is refused, and changes nothing", (rank, Kind) => {
    const heap = create();
    const handle = heap.push("a", 1, 5);
    expect(() => heap.push("b", 0, rank)).toThrow(Kind);
    expect(() => heap.change(handle, 0, rank)).toThrow("rank must be an integer from -128 to 127");
    expect([[...heap], heap.rank(handle)]).toEqual([[["a", 1]], 5]);
  });

  test("without the option, a third argument is ignored", () => {
    const heap = create({ ranks: false });
    const first = heap.push("a", 1, 9);
    heap.change(heap.push("b", 1, "any"), 1, -9);
    expect([[...heap.items()], heap.rank(first)]).toEqual([["a", "b"], 0]);
  });

  test("equals and deep equality compare ranks", () => {
    const [low, same, high, zero] = [1, 1, 2, 0].map((rank) => {
      const heap = create();
      heap.push("a", 1, rank);
      return heap;
    });
    const plain = Heap.from([["a", 1]]);
    expect([low.equals(same), low.equals(high)]).toEqual([true, false]);
    expect([plain.equals(zero), plain.equals(low)]).toEqual([true, false]);
    expect(low).toEqual(same);
    expect(low).not.toEqual(high);
  });

  test("a snapshot with ranks is not opened without them, but any may take them on", () => {
    expect(() => AddressableHeap.fromJSON(create().toJSON(), { ranks: false })).toThrow(
      "ranks is false, but the snapshot has ranks",
    );
    const heap = AddressableHeap.fromJSON(Heap.from([["a", 1]]).toJSON(), { ranks: true, engine });
    heap.push("b", 1, -1);
    expect([...heap.items()]).toEqual(["b", "a"]);
  });

  test("bad options are refused", () => {
    expect(() => create({ ranks: 1 })).toThrow("ranks must be true or false");
    expect(() => create({ scores: "i64" })).toThrow('"f64" or "u32" with ranks');
    expect(() => create({ capacity: 2 ** 24 + 1 })).toThrow("16777216, the limit with ranks");
    expect(() => create().reserve(2 ** 24 + 1)).toThrow("16777216, the limit with ranks");
    expect(() => new PriorityQueue({ ranks: true })).toThrow('Unknown option "ranks"');
  });
});
