import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

// No finalizer runs inside a synchronous loop, so these pass only if the collector can take
// abandoned queues without the library's help, while the survivors pin little.

function abandon(library, { name, items, queues, entries, keepEvery }) {
  const ids = Uint32Array.from({ length: entries }, (_, i) => (i * 7919) % entries);
  const survivors = [];
  for (let made = 0; made < queues; made++) {
    const queue = new library[name]({ items, order: "min", engine: "wasm" });
    for (let i = 0; i < entries; i++) queue.push(ids[i], ids[i] + made);
    if (made % keepEvery === 0) survivors.push([made, queue]);
  }
  const intact = survivors.filter(([made, queue]) => {
    for (let i = 0; i < entries; i++) {
      if (queue.peekScore() !== i + made || queue.pop() !== i) return false;
    }
    return queue.isEmpty();
  });
  return { intact: intact.length };
}

const KINDS = [
  ["Heap", "u32"],
  ["Heap", "any"],
  ["PriorityQueue", "u32"],
  ["PriorityQueue", "any"],
];

test.each(KINDS)("100,000 abandoned %ss of %s items fit in 300 MB", SLOW, async (name, items) => {
  const input = { name, items, queues: 100_000, entries: 1500, keepEvery: 500 };
  const { intact, peakMb } = await inChild(abandon, input);
  expect(intact).toBe(200);
  expect(peakMb).toBeLessThan(300);
});

test.each(["Heap", "PriorityQueue"])(
  "abandoned million-entry %ss are freed",
  SLOW,
  async (name) => {
    // Kept, they would take over 1.8 GB at 12 bytes an entry.
    const input = { name, items: "u32", queues: 150, entries: 1_000_000, keepEvery: 75 };
    const { intact, peakMb } = await inChild(abandon, input);
    expect(intact).toBe(2);
    expect(peakMb).toBeLessThan(600);
  },
);
