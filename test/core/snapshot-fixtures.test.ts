import { describe, expect, test } from "vitest";
import JSON_V1 from "../fixtures/snapshot-v1.json";
import BYTES_V1 from "../fixtures/snapshot-v1-bytes.json";
import JSON_V2 from "../fixtures/snapshot-v2.json";
import BYTES_V2 from "../fixtures/snapshot-v2-bytes.json";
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
const BYTES_CASES = [
  ["u32", {}, [U32_MAX, 5, 5, 1, 0]],
  ["f64", { order: "min", maxSize: 8 }, [-Infinity, -0, 0, 0.1, Infinity]],
  ["i64", {}, [I64_MAX, 5n, 5n, -1n, I64_MIN]],
];

const fromHex = (text) => Uint8Array.from(text.match(/../g), (hex) => Number.parseInt(hex, 16));

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { Class, create, engine }) => {
  test("reads and writes version 1 of the JSON format", () => {
    expect([...Class.fromJSON(JSON_V1, { engine })]).toEqual(JSON_ENTRIES);
    expect(fill(create({ order: "min", maxSize: 8 }), JSON_ENTRIES).toJSON()).toEqual(JSON_V1);
  });

  test.each(BYTES_CASES)(
    "reads and writes version 1 of the %s bytes",
    (scores, options, values) => {
      const bytes = fromHex(BYTES_V1[scores]);
      const entries = ITEMS.map((item, index) => [item, values[index]]);
      expect([...Class.fromBytes(bytes, { engine })]).toEqual(entries);
      expect(fill(create({ ...options, scores, items: "u32" }), entries).toBytes()).toEqual(bytes);
    },
  );

  test("writes version 1 when fifo is asked for by name", () => {
    const queue = fill(create({ order: "min", maxSize: 8, ties: "fifo" }), JSON_ENTRIES);
    expect(JSON.stringify(queue)).toBe(JSON.stringify(JSON_V1));
    const ids = create({ items: "u32", scores: "u32", ties: "fifo" });
    ids.pushMany(ITEMS, BYTES_CASES[0][2]);
    expect(ids.toBytes()).toEqual(fromHex(BYTES_V1.u32));
  });

  // Pushed in reverse, the entries of a lifo queue pop in the order listed.
  test("reads and writes version 2 of the JSON format", () => {
    expect([...Class.fromJSON(JSON_V2, { engine })]).toEqual(JSON_ENTRIES);
    const queue = create({ order: "min", maxSize: 8, ties: "lifo" });
    expect(fill(queue, JSON_ENTRIES.toReversed()).toJSON()).toEqual(JSON_V2);
  });

  test.each(BYTES_CASES)(
    "reads and writes version 2 of the %s bytes",
    (scores, options, values) => {
      const bytes = fromHex(BYTES_V2[scores]);
      const entries = ITEMS.map((item, index) => [item, values[index]]);
      expect([...Class.fromBytes(bytes, { engine })]).toEqual(entries);
      const queue = create({ ...options, scores, items: "u32", ties: "lifo" });
      expect(fill(queue, entries.toReversed()).toBytes()).toEqual(bytes);
    },
  );
});
