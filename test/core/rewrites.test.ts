// Writing to an item that is already there needs no room.

import { describe, expect, test } from "vitest";
import { CLASSES, ENGINE_OPTIONS, range } from "./support/variants.ts";

describe.each(CLASSES.filter(({ keyed }) => keyed))("a full $name", ({ Class, doubleEnded }) => {
  describe.each(ENGINE_OPTIONS)("on %s", (engine) => {
    test.each([
      ["u32", 64],
      ["any", 5000],
      ["u32", doubleEnded || engine === "auto" ? 5000 : 1_000_000],
    ])("of %s items does not grow past %i for a rewrite", (items, wanted) => {
      const queue = new Class({ engine, items, scores: "u32", capacity: wanted });
      const { capacity } = queue;
      queue.pushMany(new Uint32Array(capacity).map((_, index) => index));
      expect([queue.size, queue.capacity]).toEqual([capacity, capacity]);
      const rewrites = {
        push: () => queue.push(1, 4),
        update: () => queue.update(1, 2),
        pushMany: () => queue.pushMany([1], [5]),
        "pushMany with repeats": () => queue.pushMany(range(60, (i) => 2 + (i % 3))),
        append: () => queue.append(Class.from([[2, 7]])),
      };
      for (const [name, rewrite] of Object.entries(rewrites)) {
        rewrite();
        expect(queue.capacity, name).toBe(capacity);
      }
      expect([queue.size, queue.score(1), queue.score(2)]).toEqual([capacity, 5, 7]);
    });
  });
});
