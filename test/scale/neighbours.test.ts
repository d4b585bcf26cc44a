import { describe, expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

// Queues share linear memory, and its growth detaches every view of it.

describe.each(["Heap", "AddressableHeap", "PriorityQueue", "DoubleEndedHeap", "DoubleEndedQueue"])(
  "%s",
  (name) => {
    test("100,000 small queues live side by side", SLOW, async () => {
      const { intact, peakMb } = await inChild((library, name) => {
        const queues = Array.from({ length: 100_000 }, () => new library[name]({ engine: "wasm" }));
        for (const offset of [2, 0, 4, 1, 3]) {
          for (const [index, queue] of queues.entries()) queue.push(index + offset);
        }
        const inOrder = (queue, index) => [4, 3, 2, 1, 0].every((k) => queue.pop() === index + k);
        return { intact: queues.filter(inOrder).length };
      }, name);
      expect(intact).toBe(100_000);
      expect(peakMb).toBeLessThan(1000);
    });

    test("growth spoils no other queue, open iterator or returned result", SLOW, async () => {
      const { rounds } = await inChild((library, name) => {
        const options = { items: "u32", scores: "u32", order: "min", engine: "wasm" };
        const create = () => new library[name](options);
        const grower = create();
        const grow = () => {
          const end = grower.size * 2 + 1000;
          for (let i = grower.size; i < end; i++) grower.push(i, i);
        };
        const rounds = [];
        while (grower.size < 2_000_000) {
          const [written, iterated, rescored] = [create(), create(), create()];
          for (const queue of [written, iterated, rescored]) queue.pushMany([5, 3, 1, 4, 2]);
          const popped = written.popMany(2);
          const iterator = iterated.items();
          const first = iterator.next().value;
          rescored.rescore((item) => {
            if (item === 3) grow();
            return 9 - item;
          });
          written.push(0);
          const lists = [popped.items, popped.scores, [first, ...iterator], rescored.items()];
          rounds.push([...lists, written.popMany(9).items].map((list) => [...list].join("")));
        }
        return { rounds };
      }, name);
      expect(rounds).toEqual(Array(11).fill(["12", "12", "12345", "54321", "0345"]));
    });
  },
);
