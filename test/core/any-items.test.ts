// Short strings and small integers go in the queue's own hash chains, and all else in a Map.

import { describe, expect, test } from "vitest";
import { PriorityQueue } from "../../src/index.ts";
import { seededRandom } from "./support/random.ts";

const KINDS = [
  (n) => `k${n}`,
  (n) => `${n}`.padStart(39 + (n % 4), "é😀"),
  (n) => n - 5000,
  (n) => n + 2 ** 31 - 100,
  (n) => n + 0.5,
  (n) => BigInt(n),
  (n) => ({ n }),
];

describe.each(["wasm", "js"])("on %s", (engine) => {
  test("items are the same exactly when Map keys are", () => {
    const items = [0, -0, "0", 0n, "", "\0", "\0\0", NaN, null, false, 2 ** 31, -(2 ** 31), 1, 1.0];
    const queue = new PriorityQueue({ engine });
    const model = new Map();
    for (const [score, item] of items.entries()) {
      expect(queue.push(item, score)).toBe(model.get(item));
      model.set(item, score);
    }
    expect(queue.size).toBe(model.size);
    for (const item of items) expect(queue.score(item)).toBe(model.get(item));
  });

  test.each([
    ["every kind", KINDS],
    ["objects", KINDS.slice(-1)],
  ])("a large queue of %s keeps track as items come and go", (_name, kinds) => {
    const random = seededRandom(7);
    const pool = Array.from({ length: 14_000 }, (_, n) => kinds[n % kinds.length](n));
    let queue = new PriorityQueue({ engine });
    const model = new Map();
    const wrong = [];
    for (let step = 0; step < 60_000; step++) {
      const item = pool[random(pool.length)];
      const roll = random(100);
      if (queue.score(item) !== model.get(item)) wrong.push(step);
      if (roll < 25) {
        queue.remove(item);
        model.delete(item);
        continue;
      }
      if (roll < 35) model.delete(queue.replaceTop(item, step)?.[0]);
      else queue.push(item, step);
      model.set(item, step);
      if (step % 9001 === 0) queue = queue.clone();
      if (step % 20_001 === 0) queue.shrinkToFit();
    }
    expect(wrong).toEqual([]);
    expect([...queue.drain()]).toEqual([...model].sort((a, b) => b[1] - a[1]));
  });
});
