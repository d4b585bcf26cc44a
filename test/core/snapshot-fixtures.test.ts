import { describe, expect, test } from "vitest";
import { Heap } from "../../src/index.ts";
import JSON_V1 from "../fixtures/snapshot-v1.json";
import BYTES_V1 from "../fixtures/snapshot-v1-bytes.json";
import JSON_V2 from "../fixtures/snapshot-v2.json";
import BYTES_V2 from "../fixtures/snapshot-v2-bytes.json";
import JSON_V3 from "../fixtures/snapshot-v3.json";
import BYTES_V3 from "../fixtures/snapshot-v3-bytes.json";
import { fill, I64_MAX, I64_MIN, labelled, PLAIN_VARIANTS, U32_MAX } from "./support/variants.ts";

// Users have stored snapshots like these, so the fixtures must never change. They were put together
// from the layout, not by the library, and their checksums come from the reference XXH32.

const JSON_ENTRIES = [
  ["first", -Infinity],
  [12n, -0],
  [null, 0],
  [{ id: 1, tags: ["a", undefined] }, 0.1],
  [{ $: "price" }, 0.1],
  [new Date(86_400_000), Infinity],
];
const ITEMS = [7, U32_MAX, 0, 3, 1];
const HANDLES = [194, 224, 14822929, 161, 4503599627370500];
const BYTES_CASES = [
  ["u32", {}, [U32_MAX, 5, 5, 1, 0]],
  ["f64", { order: "min", maxSize: 8 }, [-Infinity, -0, 0, 0.1, Infinity]],
  ["i64", {}, [I64_MAX, 5n, 5n, -1n, I64_MIN]],
];

const fromHex = (text) => Uint8Array.from(text.match(/../g), (hex) => Number.parseInt(hex, 16));

describe.each(labelled(PLAIN_VARIANTS))(
  "%s",
  (_label, { Class, create, engine, addressable, keyed }) => {
    // An AddressableHeap always writes version 3, so a Heap writes its entries in the older ones.
    const writer = (queue) => (addressable ? Heap.fromJSON(queue.toJSON(), { engine }) : queue);

    test("reads and writes version 1 of the JSON format", () => {
      expect([...Class.fromJSON(JSON_V1, { engine })]).toEqual(JSON_ENTRIES);
      expect(writer(fill(create({ order: "min", maxSize: 8 }), JSON_ENTRIES)).toJSON()).toEqual(
        JSON_V1,
      );
    });

    test.each(BYTES_CASES)(
      "reads and writes version 1 of the %s bytes",
      (scores, options, values) => {
        const bytes = fromHex(BYTES_V1[scores]);
        const entries = ITEMS.map((item, index) => [item, values[index]]);
        expect([...Class.fromBytes(bytes, { engine })]).toEqual(entries);
        expect(
          writer(fill(create({ ...options, scores, items: "u32" }), entries)).toBytes(),
        ).toEqual(bytes);
      },
    );

    test("writes version 1 when fifo is asked for by name", () => {
      const queue = fill(create({ order: "min", maxSize: 8, ties: "fifo" }), JSON_ENTRIES);
      expect(JSON.stringify(writer(queue))).toBe(JSON.stringify(JSON_V1));
      const ids = create({ items: "u32", scores: "u32", ties: "fifo" });
      ids.pushMany(ITEMS, BYTES_CASES[0][2]);
      expect(writer(ids).toBytes()).toEqual(fromHex(BYTES_V1.u32));
    });

    // Pushed in reverse, the entries of a lifo queue pop in the order listed.
    test("reads and writes version 2 of the JSON format", () => {
      expect([...Class.fromJSON(JSON_V2, { engine })]).toEqual(JSON_ENTRIES);
      const queue = create({ order: "min", maxSize: 8, ties: "lifo" });
      expect(writer(fill(queue, JSON_ENTRIES.toReversed())).toJSON()).toEqual(JSON_V2);
    });

    test.each(BYTES_CASES)(
      "reads and writes version 2 of the %s bytes",
      (scores, options, values) => {
        const bytes = fromHex(BYTES_V2[scores]);
        const entries = ITEMS.map((item, index) => [item, values[index]]);
        expect([...Class.fromBytes(bytes, { engine })]).toEqual(entries);
        const queue = create({ ...options, scores, items: "u32", ties: "lifo" });
        expect(writer(fill(queue, entries.toReversed())).toBytes()).toEqual(bytes);
      },
    );

    test.skipIf(keyed)("reads version 3 of the JSON format", () => {
      const queue = Class.fromJSON(JSON_V3, { engine });
      expect([...queue]).toEqual(JSON_V3.entries);
      if (addressable) expect(queue.toJSON()).toEqual(JSON_V3);
    });

    test.each(BYTES_CASES)("reads version 3 of the %s bytes", (scores, _options, values) => {
      const bytes = fromHex(BYTES_V3[scores]);
      const queue = Class.fromBytes(bytes, { engine });
      expect([...queue]).toEqual(ITEMS.map((item, index) => [item, values[index]]));
      if (!addressable) return;
      expect(HANDLES.map((handle) => queue.get(handle))).toEqual(ITEMS);
      expect(HANDLES.map((handle) => queue.rank(handle))).toEqual(
        scores === "i64" ? [0, 0, 0, 0, 0] : [0, -128, 127, 5, -1],
      );
      expect(queue.toBytes()).toEqual(bytes);
    });
  },
);
