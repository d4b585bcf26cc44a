import { describe, expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

describe.each(["Heap", "PriorityQueue"])("%s", (name) => {
  test("holds 50 million u32 entries", SLOW, async () => {
    const result = await inChild((library, name) => {
      const options = { items: "u32", scores: "u32", order: "min", engine: "wasm" };
      const queue = new library[name](options);
      // Multiplying by an odd number permutes the u32s, so the scores are distinct.
      const scoreOf = (item) => Math.imul(item, 0x9e3779b1) >>> 0;
      const bound = 2 ** 26;
      let due = 0;
      for (let item = 0; item < 50_000_000; item++) {
        queue.push(item, scoreOf(item));
        if (scoreOf(item) <= bound) due++;
      }
      const size = queue.size;
      const { items, scores } = queue.popUntil(bound);
      const right = (score, i) => score === scoreOf(items[i]) && !(scores[i - 1] >= score);
      return { size, missed: due - items.length, ordered: scores.every(right) };
    }, name);
    expect(result).toMatchObject({ size: 50_000_000, missed: 0, ordered: true });
  });

  test("refuses to reserve past the WASM address space, and stays whole", SLOW, async () => {
    const { errors, left, peakMb } = await inChild((library, name, { thrownBy }) => {
      const queue = new library[name]({ items: "u32", engine: "wasm" });
      queue.pushMany([1, 3, 2]);
      // From a little over 4 GiB, through counts whose size in bytes wraps around to almost nothing.
      const counts = [400_000_000, 2 ** 29, 2 ** 30, 2 ** 31, 2 ** 32 - 3, 2 ** 32, 2 ** 53 - 1];
      const errors = counts.flatMap((count) => [
        thrownBy(() => queue.reserve(count))?.name,
        thrownBy(() => new library[name]({ items: "u32", engine: "wasm", capacity: count }))?.name,
      ]);
      queue.push(4);
      return { errors, left: [...queue.popMany(9).items] };
    }, name);
    expect(errors).toEqual(Array(14).fill("RangeError"));
    expect(left).toEqual([4, 3, 2, 1]);
    expect(peakMb).toBeLessThan(300);
  });
});

test.each(["wasm", "js"])(
  "the largest u32 items take little memory on %s",
  SLOW,
  async (engine) => {
    const { size, buffersMb } = await inChild(({ PriorityQueue }, engine) => {
      const queue = new PriorityQueue({ items: "u32", engine });
      for (let item = 2 ** 32 - 1; item > 0; item -= 2 ** 20) queue.push(item);
      // Not resident memory, which would miss a huge table that is hardly touched.
      return { size: queue.size, buffersMb: process.memoryUsage().external / 2 ** 20 };
    }, engine);
    expect(size).toBe(4096);
    expect(buffersMb).toBeLessThan(20);
  },
);

test("a keyed queue refuses more items than a Map holds, and stays whole", SLOW, async () => {
  const scenario = ({ PriorityQueue }, _input, { thrownBy }) => {
    const queue = new PriorityQueue({ scores: "u32", order: "min" });
    for (let item = 0; item < 2 ** 24 - 1; item++) queue.push(item, item);
    const bulk = thrownBy(() => queue.pushMany([5, "a", "b"], [0, 0, 0]));
    queue.push("last", 1);
    const single = thrownBy(() => queue.push("a", 0));
    return {
      errors: [bulk?.name, single?.name],
      size: queue.size,
      found: [queue.has("a"), queue.has("b")],
      replaced: queue.push(5, 2),
      first: queue.popMany(5).items,
    };
  };
  expect(await inChild(scenario, {}, { flags: ["--max-old-space-size=4096"] })).toMatchObject({
    errors: ["RangeError", "RangeError"],
    size: 2 ** 24,
    found: [false, false],
    replaced: 5,
    first: [0, 1, "last", 2, 5],
  });
});

test.each([
  ["Heap", 240_000_000],
  ["PriorityQueue", 88_000_000],
])("a %s works at addresses above 2 GiB", SLOW, async (name, room) => {
  const scenario = (library, { name, room }) => {
    const queue = new library[name]({ items: "u32", order: "min", engine: "wasm" });
    const pushEvery = (first) => {
      for (let i = first; i < 20_000; i += 2) queue.push(2 ** 31 + i, (i * 7919) % 20_000);
    };
    pushEvery(0);
    queue.reserve(room);
    pushEvery(1);
    const inPlace = ([item, score], index) =>
      score === index && ((item - 2 ** 31) * 7919) % 20_000 === score;
    return {
      listed: [...queue].filter(inPlace).length,
      popped: [...queue.drain()].filter(inPlace).length,
    };
  };
  expect(await inChild(scenario, { name, room })).toMatchObject({ listed: 20_000, popped: 20_000 });
});

test.each(["Heap", "AddressableHeap", "PriorityQueue", "DoubleEndedHeap", "DoubleEndedQueue"])(
  "a %s that runs out of WASM memory throws, and stays whole",
  SLOW,
  async (name) => {
    const scenario = (library, name, { thrownBy }) => {
      const queue = new library[name]({ items: "u32", order: "min", engine: "wasm" });
      let pushed = 0;
      const single = thrownBy(() => {
        for (; pushed < 20_000_000; pushed++) queue.push(pushed, pushed);
      });
      const batch = Uint32Array.from({ length: 3_000_000 }, (_, i) => 2 * i);
      const bulk = thrownBy(() => queue.pushMany(batch, new Float64Array(batch.length)));
      let popped = 0;
      while (queue.peekScore() === popped && queue.pop() === popped) popped++;
      return { errors: [single?.name, bulk?.name], lost: pushed - popped, left: queue.size };
    };
    // 16 MiB for each memory.
    const result = await inChild(scenario, name, { flags: ["--wasm-max-mem-pages=256"] });
    expect(result).toMatchObject({ errors: ["RangeError", "RangeError"], lost: 0, left: 0 });
  },
);

test("iterating a Heap costs memory for its entries, not for its capacity", SLOW, async () => {
  const { first, peakMb } = await inChild(({ Heap }) => {
    const heap = new Heap({ items: "u32", engine: "wasm", capacity: 20_000_000 });
    heap.pushMany(Uint32Array.from({ length: 20_000 }, (_, i) => (i * 7919) % 20_000));
    return { first: heap.items().next().value };
  });
  expect(first).toBe(19_999);
  expect(peakMb).toBeLessThan(200);
});
