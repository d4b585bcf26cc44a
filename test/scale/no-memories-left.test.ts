// V8 runs three full collections before it refuses a memory, so asking again and again is slow.

import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

// The clocks stand still, so that the count does not depend on the machine's speed.
const counting = (allowed) => `
  const [date, time] = [Date.now(), performance.now()];
  Date.now = () => date;
  performance.now = () => time;
  globalThis.memories = { made: 0, refused: 0 };
  WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
    construct(Memory, args) {
      try {
        if (memories.made === ${allowed}) throw new RangeError("could not allocate memory");
        const memory = new Memory(...args);
        memories.made++;
        return memory;
      } catch (error) {
        memories.refused++;
        throw error;
      }
    },
  });`;

const HOSTS = [
  ["the host has one memory to give", { before: counting(1) }],
  // Room for the 8 to 10 GiB that one memory reserves. Only Linux enforces the limit.
  ...(process.platform === "linux"
    ? [["address space is short", { before: counting(Infinity), ulimitKb: 16_000_000 }]]
    : []),
];

function makeLargeQueues(library, engine) {
  new library.Heap({ engine: "wasm" }).push(1);
  const queues = Array.from({ length: 24 }, (_, index) => {
    const [name, capacity] = index % 2 ? ["Heap", 1_000_000] : ["PriorityQueue", 250_000];
    const queue = new library[name]({ items: "u32", engine, capacity });
    queue.pushMany([index, index + 2, index + 1]);
    return queue;
  });
  const intact = queues.filter((queue, index) => [2, 1, 0].every((k) => queue.pop() === index + k));
  return { intact: intact.length, refused: globalThis.memories.refused };
}

test.each(HOSTS)("where %s, a refusal is remembered", SLOW, async (_when, host) => {
  for (const engine of ["wasm", "auto"]) {
    const { intact, refused } = await inChild(makeLargeQueues, engine, host);
    expect(intact, engine).toBe(24);
    expect(refused, engine).toBeGreaterThan(0);
    expect(refused, engine).toBeLessThanOrEqual(5);
  }
});
