import { describe, expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

// A record of every move, kept in case the comparator throws, would take gigabytes here.
describe("with compare, in a JavaScript heap of 256 MB,", () => {
  const host = { flags: ["--max-old-space-size=256"] };

  test.each(["Heap", "PriorityQueue"])("a %s gives 300,000 at once", SLOW, async (name) => {
    const scenario = (library, name) => {
      const queue = new library[name]({ compare: (a, b) => a - b, order: "min" });
      queue.pushMany(Array.from({ length: 300_000 }, (_, i) => (i * 7919) % 300_000));
      return { inPlace: queue.popMany(300_000).items.filter((item, i) => item === i).length };
    };
    const { inPlace, peakMb } = await inChild(scenario, name, host);
    expect(inPlace).toBe(300_000);
    expect(peakMb).toBeLessThan(300);
  });

  test.each(["window", "limit"])(
    "a median with a %s takes 500,000 at once",
    SLOW,
    async (bound) => {
      const scenario = ({ MedianHeap }, bound) => {
        const heap = new MedianHeap({ compare: (a, b) => a - b, [bound]: 1000 });
        heap.pushMany(Array.from({ length: 500_000 }, (_, i) => i));
        return { middle: heap.middle() };
      };
      const { middle, peakMb } = await inChild(scenario, bound, host);
      expect(middle).toEqual([499_499, 499_500]);
      expect(peakMb).toBeLessThan(200);
    },
  );
});

test.each(["wasm", "js", "auto"])("on %s, maxSize alone takes no memory", SLOW, async (engine) => {
  const scenario = async (library, options, { collect }) => {
    const names = [
      "Heap",
      "AddressableHeap",
      "PriorityQueue",
      "DoubleEndedHeap",
      "DoubleEndedQueue",
    ];
    const queues = Array.from(
      { length: 500 },
      (_, i) => new library[names[i % names.length]](options),
    );
    for (const queue of queues) queue.push("job", 1);
    await collect();
    // Not resident memory, which would miss room that is reserved and never touched.
    const { heapUsed, external } = process.memoryUsage();
    return { usedMb: (heapUsed + external) / 2 ** 20, kept: queues.length };
  };
  const plain = await inChild(scenario, { engine });
  const guarded = await inChild(scenario, { engine, maxSize: 100_000 });
  expect(guarded.usedMb).toBeLessThan(plain.usedMb + 10);
});

test("an AddressableHeap gives back the handles of a peak", SLOW, async () => {
  const scenario = async ({ AddressableHeap }, size, { collect }) => {
    const heap = new AddressableHeap({ items: "u32", engine: "js" });
    for (let item = 0; item < size; item++) heap.push(item);
    heap.clear();
    heap.shrinkToFit();
    await collect();
    return { keptMb: process.memoryUsage().arrayBuffers / 1e6, size: heap.size };
  };
  expect((await inChild(scenario, 1_000_000)).keptMb).toBeLessThan(2);
});

test.each([
  ["PriorityQueue", "u32", 100_000],
  ["PriorityQueue", "any", 100_000],
  ["DoubleEndedQueue", "u32", 50_000],
  ["AddressableHeap", "any", 100_000],
  ["Heap", "any", 100_000],
])("the room that a %s of %s items reserves costs nothing", SLOW, async (name, items, capacity) => {
  const scenario = (library, { name, options }) => {
    const queues = Array.from({ length: 500 }, () => {
      const queue = new library[name](options);
      queue.push(1);
      return queue;
    });
    return { intact: queues.filter((queue) => queue.peek() === 1).length };
  };
  const { intact, peakMb } = await inChild(scenario, { name, options: { items, capacity } });
  expect(intact).toBe(500);
  expect(peakMb).toBeLessThan(100);
});

test.each(["auto", "wasm", "js"])(
  "on %s, the index of u32 items follows the size",
  SLOW,
  async (engine) => {
    const scenario = async ({ PriorityQueue }, engine, { collect }) => {
      const queues = Array.from({ length: 50 }, () => new PriorityQueue({ items: "u32", engine }));
      let item = 1;
      for (const queue of queues) {
        for (let step = 0; step < 100_000; step++) {
          item = (item * 48271) % 2147483647;
          queue.push(item % 1e6, step);
          if (queue.size > 10) queue.pop();
        }
      }
      await collect();
      // This leaves out the shared WASM memory, which the peak shows.
      return { buffersMb: process.memoryUsage().arrayBuffers / 2 ** 20, size: queues[0].size };
    };
    const { buffersMb, size, peakMb } = await inChild(scenario, engine);
    expect(size).toBe(10);
    expect(buffersMb).toBeLessThan(2);
    expect(peakMb).toBeLessThan(100);
  },
);

test("u32 items that count up from 0 need no index", SLOW, async () => {
  const scenario = ({ PriorityQueue }, step) => {
    const queue = new PriorityQueue({ items: "u32", capacity: 4e6 });
    for (let item = 0; item < 4e6; item++) queue.push(item * step, item);
    return { first: queue.peekScore() };
  };
  const [counting, scattered] = [await inChild(scenario, 1), await inChild(scenario, 1000)];
  expect([counting.first, scattered.first]).toEqual([4e6 - 1, 4e6 - 1]);
  expect(scattered.peakMb - counting.peakMb).toBeGreaterThan(30);
});
