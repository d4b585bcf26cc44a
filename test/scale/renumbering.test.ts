import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

// The assertion build wraps early. This is the real thing, with sequence numbers from all over their range.
test.each(["fifo", "lifo"])("%s ties keep their order past 2^30 writes", SLOW, async (ties) => {
  const scenario = ({ PriorityQueue }, ties) => {
    const size = 10_000;
    const queue = new PriorityQueue({ items: "u32", scores: "u32", engine: "wasm", ties });
    for (let item = 0; item <= size; item++) queue.push(item, 0);
    for (let turn = 0; turn < size; turn++) {
      queue.push((turn * 7919) % size, 1);
      for (let write = 0; write < 110_000; write++) queue.push(size, 0);
    }
    const turnAt = (index) => (ties === "fifo" ? index : size - 1 - index);
    const { items } = queue.popMany(size);
    return {
      inPlace: items.filter((item, index) => item === (turnAt(index) * 7919) % size).length,
    };
  };
  expect((await inChild(scenario, ties)).inPlace).toBe(10_000);
});
