import { describe, expect, test } from "vitest";
import JSON_V1 from "../fixtures/snapshot-v1.json";
import BYTES_V1 from "../fixtures/snapshot-v1-bytes.json";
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

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { Class, create, engine }) => {
  test("reads and writes version 1 of the JSON format", () => {
    expect([...Class.fromJSON(JSON_V1, { engine })]).toEqual(JSON_ENTRIES);
    expect(fill(create({ order: "min", maxSize: 8 }), JSON_ENTRIES).toJSON()).toEqual(JSON_V1);
  });

  test.each(BYTES_CASES)(
    "reads and writes version 1 of the %s bytes",
    (scores, options, values) => {
      const bytes = Uint8Array.from(BYTES_V1[scores].match(/../g), (hex) =>
        Number.parseInt(hex, 16),
      );
      const entries = ITEMS.map((item, index) => [item, values[index]]);
      expect([...Class.fromBytes(bytes, { engine })]).toEqual(entries);
      expect(fill(create({ ...options, scores, items: "u32" }), entries).toBytes()).toEqual(bytes);
    },
  );
});
