import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

const counting = (canCompile) => `
  globalThis.started = 0;
  for (const name of ["Module", "Memory"]) {
    WebAssembly[name] = new Proxy(WebAssembly[name], {
      construct(Class, args) {
        started++;
        if (!${canCompile}) throw new WebAssembly.CompileError("refused");
        return new Class(...args);
      },
    });
  }`;

function useSmallThenLarge(library) {
  const names = [
    "Heap",
    "AddressableHeap",
    "PriorityQueue",
    "DoubleEndedHeap",
    "DoubleEndedQueue",
    "MedianHeap",
  ];
  const queues = [...names.map((name) => new library[name]()), new library.TopN(12)];
  for (const queue of queues) {
    for (let step = 0; step < 2000; step++) {
      queue.push(step);
      if (queue.size > 12) (queue.pop ?? queue.popWorst ?? queue.clear).call(queue);
    }
  }
  const filled = library.Heap.fromItems(Array(2000).keys());
  while (filled.size > 0) filled.pop();
  const small = new library.PriorityQueue({ scores: "i64" });
  small.push("job", 1n);
  library.topN([3, 1, 2], 2);
  const whileSmall = globalThis.started;
  const [heap] = queues;
  heap.clear();
  for (let step = 0; step < 5000; step++) heap.push((step * 7919) % 5000);
  const inOrder = [...heap.items()].filter((item, index) => item === 4999 - index).length;
  return { whileSmall, hasTried: globalThis.started > 0, inOrder, engine: heap.engine };
}

test.each([
  [true, "wasm"],
  [false, "js"],
])(
  "small queues start no WASM, and a large one is whole (it can start: %s)",
  SLOW,
  async (can, engine) => {
    const seen = await inChild(useSmallThenLarge, {}, { before: counting(can) });
    expect(seen).toMatchObject({ whileSmall: 0, hasTried: true, inOrder: 5000, engine });
  },
);

test.each(["wasm", "js"])("on %s, a large capacity fits a small JS heap", SLOW, async (engine) => {
  const scenario = (library, engine) => ({
    tops: ["Heap", "PriorityQueue", "DoubleEndedHeap"].map((name) => {
      const queue = new library[name]({ capacity: 5e7, engine });
      queue.pushMany(["a", "b"], [1, 2]);
      return queue.pop();
    }),
  });
  const { tops } = await inChild(scenario, engine, { flags: ["--max-old-space-size=256"] });
  expect(tops).toEqual(["b", "b", "b"]);
});

test.each(["any", "u32"])(
  "a refused batch of %s items leaves nothing behind",
  SLOW,
  async (items) => {
    const scenario = async ({ PriorityQueue }, items, { collect, thrownBy }) => {
      const used = async () => {
        await collect();
        return (process.memoryUsage().heapUsed + process.memoryUsage().external) / 2 ** 20;
      };
      const queue = new PriorityQueue({ maxSize: 10, items });
      const batch = Array.from({ length: 3e6 }, (_, i) => (items === "any" ? 7 * i : i));
      const before = await used();
      const { name } = thrownBy(() => queue.pushMany(batch));
      queue.pushMany(batch.slice(0, 10));
      return { name, keptMb: (await used()) - before, size: queue.size + batch.length };
    };
    const { name, keptMb, size } = await inChild(scenario, items);
    expect([name, size]).toEqual(["QueueFullError", 3e6 + 10]);
    expect(keptMb).toBeLessThan(2);
  },
);
