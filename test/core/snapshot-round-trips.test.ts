import { describe, expect, test } from "vitest";
import { Heap, QueueFullError, SnapshotError } from "../../src/index.ts";
import { Lockstep } from "./support/lockstep.ts";
import { seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import {
  ascending,
  drainItems,
  fill,
  HALF_OF_VARIANTS,
  labelled,
  PLAIN_VARIANTS,
  range,
} from "./support/variants.ts";

const viaText = (queue) => JSON.parse(JSON.stringify(queue));
const FORMATS = {
  JSON: (queue, Class, options) => Class.fromJSON(viaText(queue), options),
  bytes: (queue, Class, options) => Class.fromBytes(queue.toBytes(), options),
};

describe.each(labelled(HALF_OF_VARIANTS))("%s", (_label, variant) => {
  const { Class, options, items, scores } = variant;
  const hasBytes = options.items === "u32" && !options.compare;
  const otherEngine = options.engine === "js" ? "wasm" : "js";
  const passedAgain = options.compare ? { compare: options.compare } : { engine: otherEngine };

  test.each(hasBytes ? ["JSON", "bytes"] : ["JSON"])(
    "carries on after a trip through %s",
    (way) => {
      for (const size of [0, 1, 40, 300]) {
        const random = seededRandom(size);
        const pair = new Lockstep(variant);
        const run = (name) =>
          pair.run(name, {
            // The first few "any" items would lose their identity in JSON.
            item: items.at(10 + random(size * 3)),
            score: random(4)
              ? scores.at(random(30))
              : scores.extremes[random(scores.extremes.length)],
          });
        for (let i = 0; i < size; i++) run(i % 9 === 8 ? "popEntry" : "push");
        const original = pair.queue;
        pair.queue = FORMATS[way](original, Class, passedAgain);
        pair.forgetHandles();
        expect(pair.queue).toBeInstanceOf(Class);
        expect(pair.queue.engine).toBe(passedAgain.engine ?? "js");
        expectSame([...original.drain()], pair.model.list, "the original");
        for (let i = 0; i < 60; i++) run(i % 3 ? "push" : variant.doubleEnded ? "popMin" : "pop");
        pair.finish();
      }
    },
  );

  if (!hasBytes) {
    test("has no bytes", () => {
      expect(() => variant.create().toBytes()).toThrow(TypeError);
    });
  }
});

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { Class, create, engine, keyed }) => {
  describe.each(Object.entries(FORMATS))("through %s", (_way, trip) => {
    const stored = (options) => fill(create({ items: "u32", ...options }), [[1, 5]]);

    test("keeps its options, and takes functions again", () => {
      const queue = stored({ order: "min", scores: "u32", maxSize: 2 });
      const restored = trip(queue, Class, { engine, scoreOf: (item) => item * 2 });
      expect(() => restored.push("a", 1)).toThrow(TypeError);
      expect(() => restored.push(2, -1)).toThrow(RangeError);
      restored.push(2);
      expect(() => restored.push(3)).toThrow(QueueFullError);
      expect(restored.peekEntry()).toEqual([2, 4]);
    });

    test("refuses options that contradict it", () => {
      for (const options of [{ order: "min" }, { scores: "u32" }, { compare: ascending }]) {
        expect(() => trip(stored(), Class, options)).toThrow(SnapshotError);
      }
      expect(() => trip(stored(), Class, { oder: "max" })).toThrow(/oder/);
      expect(() => trip(fill(stored(), [[2, 5]]), Class, { maxSize: 1 })).toThrow(RangeError);
    });

    test("takes duplicates only if it is a heap", () => {
      const heap = new Heap({ items: "u32" });
      heap.pushMany([4, 9, 4], [3, 2, 1]);
      const restore = () => drainItems(trip(heap, Class, { engine }));
      if (keyed) expect(restore).toThrow(SnapshotError);
      else expect(restore()).toEqual([4, 9, 4]);
    });
  });

  test("needs its comparator again", () => {
    expect(() => Class.fromJSON(new Class({ compare: ascending }).toJSON())).toThrow(/compare/);
  });

  test("keeps items that plain JSON would lose", () => {
    const proto = JSON.parse('{ "__proto__": { "polluted": true } }');
    const items = [Number.NaN, 5n, "5", null, [Infinity, -0], { $: "bigint", value: "1" }, proto];
    const queue = create();
    for (const item of items) queue.push(item, 1);
    const restored = drainItems(FORMATS.JSON(queue, Class, { engine }));
    expect(restored).toEqual(items);
    expect(restored.at(-1).polluted).toBeUndefined();
  });

  test("refuses items that JSON cannot hold", () => {
    const circular = {};
    circular.self = circular;
    for (const item of [Symbol("item"), () => {}, new Map(), circular]) {
      expect(() => fill(create(), [[item, 1]]).toJSON()).toThrow(TypeError);
    }
  });

  test("reads bytes at any offset of a larger buffer, and keeps no view of them", () => {
    // Like Node's Buffer, whose slice does not copy.
    class PooledBytes extends Uint8Array {
      slice = this.subarray;
    }
    const entries = range(50, (i) => [i, 50 - (i >> 1)]);
    const bytes = fill(create({ items: "u32" }), entries).toBytes();
    for (const offset of range(10)) {
      const pool = new Uint8Array(bytes.length + 20).fill(0xff);
      pool.set(bytes, offset);
      const view = new PooledBytes(pool.buffer, offset, bytes.length);
      const restored = Class.fromBytes(view, { engine });
      expect([...view]).toEqual([...bytes]);
      pool.fill(0);
      expect([...restored.drain()]).toEqual(entries);
    }
  });
});
