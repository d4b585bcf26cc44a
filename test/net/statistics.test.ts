import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { PriorityQueue } from "../../src/index.ts";
import { MemoryStore } from "../../src/net/storage/memory-store.ts";
import { ScoreCounter } from "../../src/net/storage/score-counter.ts";

test("the score counter agrees with a Set while it grows and empties", () => {
  const score = fc.oneof(
    fc.bigInt(-40n, 40n),
    fc.bigInt(-40n, 40n).map((high) => high << 32n),
    fc.bigInt(-(1n << 63n), (1n << 63n) - 1n),
  );
  const steps = fc.array(fc.oneof(score, score, fc.nat()), { maxLength: 600, size: "max" });
  fc.assert(
    fc.property(steps, (list) => {
      const counter = new ScoreCounter();
      const held = [];
      for (const step of [...list, ...list.map((_, index) => index)]) {
        if (typeof step === "bigint") {
          held.push(step);
          counter.add(step);
        } else if (held.length > 0) {
          counter.remove(held.splice(step % held.length, 1)[0]);
        }
        expect(counter.distinct).toBe(new Set(held).size);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("statistics stay exact through updates, pops and refusals", () => {
  const amount = fc.oneof(fc.bigInt(-2n, 2n), fc.constant((1n << 63n) - 1n));
  const step = fc.option(fc.tuple(fc.constantFrom(..."abcdefg"), amount));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: "max" }), (steps) => {
      const store = new MemoryStore(5);
      const scores = new Map();
      let updates = 0;
      for (const update of steps) {
        if (update === null) {
          scores.delete(store.next());
        } else {
          const [item, delta] = update;
          const total = (scores.get(item) ?? 0n) + delta;
          if (total >= 1n << 63n) {
            expect(() => store.update(item, delta)).toThrow(RangeError);
          } else if (scores.size === 5 && !scores.has(item)) {
            expect(() => store.update(item, delta)).toThrow("Queue is full");
          } else {
            store.update(item, delta);
            scores.set(item, total);
            updates++;
          }
        }
        const pools = new Set(scores.values()).size;
        expect(store.stats()).toMatchObject({ updates, items: scores.size, pools });
      }
    }),
    { seed: 2, numRuns: 100 },
  );
});

test("statistics of a million entries never walk the queue", () => {
  const store = new MemoryStore(1_000_000);
  for (let index = 0; index < 1_000_000; index++) store.update(`${index}`, BigInt(index >> 1));
  onTestFinished(() => void vi.restoreAllMocks());
  const walks = ["stats", "unordered", "entries", "scores", "count", "clone", Symbol.iterator].map(
    (method) => vi.spyOn(PriorityQueue.prototype, method),
  );
  expect(store.stats()).toMatchObject({ items: 1_000_000, pools: 500_000 });
  for (const walk of walks) expect(walk).not.toHaveBeenCalled();
});
