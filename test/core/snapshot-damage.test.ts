import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Heap, SnapshotError } from "../../src/index.ts";
import { checksum } from "../../src/snapshot/checksum.ts";
import { seeded } from "./support/arbitraries.ts";
import { expectSame, outcome } from "./support/same.ts";
import { ascending, fill, labelled, range, VARIANTS } from "./support/variants.ts";

const OFFSET = { version: 4, order: 6, scoreType: 7, count: 8, ties: 12, maxSize: 16, scores: 24 };
const REFUSED = { threw: "SnapshotError" };

/** A changed copy with a valid checksum, to reach the checks that come after it. */
function forged(bytes, change) {
  const copy = bytes.slice();
  const view = new DataView(copy.buffer);
  change(view);
  const summed = new Int32Array(copy.buffer, 0, copy.length / 4 - 1);
  view.setUint32(copy.length - 4, checksum(summed), true);
  return copy;
}

const variants = VARIANTS.filter(
  ({ options }) => options.items === "u32" && options.order === "max" && options.scores,
);

describe.each(labelled(variants))("%s", (label, { Class, create, keyed, options, scores }) => {
  const content = range(6, (i) => [i, scores.at(9 - (i >> 1))]);
  const ownBytes = () => fill(create(), content).toBytes();
  /** In version 1, which an AddressableHeap does not write. */
  const bytes = () => Heap.fromBytes(ownBytes()).toBytes();
  const json = () => Heap.fromBytes(ownBytes()).toJSON();
  const fromBytes = (input) => Class.fromBytes(input, { engine: options.engine });
  const fromJSON = (input) => Class.fromJSON(input, { engine: options.engine });

  /** A reader may accept changed input, but only as a queue that works. */
  function expectRefusedOrSound(read) {
    const queue = outcome(read);
    if (queue.threw)
      return expectSame(["SnapshotError", "TypeError"].includes(queue.threw), true, queue.threw);
    const sign = queue.toJSON().order === "min" ? 1 : -1;
    const entries = [...queue];
    if (keyed) for (const [item, score] of entries) expectSame(queue.score(item), score, "score");
    const sorted = entries.toSorted((a, b) => sign * ascending(a[1], b[1]));
    expectSame([...queue.drain()], sorted, "pop order");
    expectSame(
      sorted.some(([, score]) => Number.isNaN(score)),
      false,
      "NaN",
    );
  }

  describe("fromBytes", () => {
    test("refuses every truncation, and trailing bytes", () => {
      const whole = ownBytes();
      const inputs = [
        ...range(whole.length, (end) => whole.slice(0, end)),
        Uint8Array.of(...whole, 0),
      ];
      for (const input of inputs) {
        expectSame(
          outcome(() => fromBytes(input)),
          REFUSED,
          `${input.length} bytes`,
        );
      }
    });

    test("refuses every flipped bit", () => {
      const whole = ownBytes();
      for (let bit = 0; bit < whole.length * 8; bit++) {
        const input = whole.with(bit >> 3, whole[bit >> 3] ^ (1 << (bit & 7)));
        expectSame(
          outcome(() => fromBytes(input)),
          REFUSED,
          `bit ${bit}`,
        );
      }
    });

    test.each([
      ["a newer version", (view) => view.setUint16(OFFSET.version, 2, true), /version 2/],
      ["version 3", (view) => view.setUint16(OFFSET.version, 3, true), /version 3/],
      ["version 4", (view) => view.setUint16(OFFSET.version, 4, true), /version 4/],
      ["unordered entries", (view) => view.setUint8(OFFSET.order, 1), /order/],
      ["an unknown score type", (view) => view.setUint8(OFFSET.scoreType, 3), /header/],
      ["too small a maxSize", (view) => view.setFloat64(OFFSET.maxSize, 5, true), /maxSize/],
      // 2^30 more entries would add nothing to a length in 32-bit arithmetic.
      ...[7, 2 ** 30 + 6, 2 ** 32 - 1].map((count) => [
        `a count of ${count}`,
        (view) => view.setUint32(OFFSET.count, count, true),
        /count/,
      ]),
    ])("refuses %s, even with a valid checksum", (_what, change, message) => {
      const read = () => fromBytes(forged(bytes(), change));
      expect(read).toThrow(SnapshotError);
      expect(read).toThrow(message);
    });

    test.each([
      [2, 2],
      [3, 1],
    ])("refuses version %i with %i for the ties", (version, ties) => {
      const input = forged(bytes(), (view) => {
        view.setUint16(OFFSET.version, version, true);
        view.setUint32(OFFSET.ties, ties, true);
      });
      expect(() => fromBytes(input)).toThrow(SnapshotError);
      expect(() => fromBytes(input)).toThrow(`version ${version}`);
    });

    test.runIf(options.scores === "f64")("refuses a NaN at any place", () => {
      for (const index of content.keys()) {
        const poison = (view) => view.setFloat64(OFFSET.scores + 8 * index, Number.NaN, true);
        expect(() => fromBytes(forged(bytes(), poison))).toThrow(SnapshotError);
      }
    });

    test("does not allocate what maxSize promises", () => {
      const roomy = forged(bytes(), (view) => view.setFloat64(OFFSET.maxSize, 2 ** 40, true));
      expect([...fromBytes(roomy)]).toEqual(content);
    });

    test("refuses what is not bytes", () => {
      for (const input of [undefined, null, "WPQS", [...bytes()], json()]) {
        expect(() => fromBytes(input)).toThrow(TypeError);
      }
    });

    test("survives fuzzing", () => {
      const whole = ownBytes();
      const byte = fc.oneof(fc.constantFrom(0, 1, 2, 0x7f, 0x80, 0xff), fc.nat(255));
      const edit = fc.tuple(fc.nat(whole.length - 1), byte);
      const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
        const input = forged(whole, (view) => {
          for (const [offset, value] of edits) view.setUint8(offset, value);
        });
        expectRefusedOrSound(() => fromBytes(input));
      });
      fc.assert(property, seeded(label, 200));
    });
  });

  describe("fromJSON", () => {
    const withEntry = (entry) => (value) => ({
      entries: value.entries.with(5, entry(value.entries[5])),
    });

    test.each([
      ["a newer version", () => ({ version: 2 }), /version 2/],
      ["version 2 with fifo ties", () => ({ version: 2, ties: "fifo" }), /version 2/],
      ["version 3", () => ({ version: 3 }), /version 3/],
      ["version 3 with lifo ties", () => ({ version: 3, ties: "lifo" }), /version 3/],
      ["version 4", () => ({ version: 4 }), /version 4/],
      ["another format", () => ({ format: "other" }), /format/],
      ["a missing entry", ({ entries }) => ({ entries: entries.slice(1) }), /size/],
      ["a size beyond its entries", () => ({ size: 2 ** 32 - 1 }), /size/],
      ["unordered entries", ({ entries }) => ({ entries: entries.toReversed() }), /order/],
      ["too small a maxSize", () => ({ maxSize: 5 }), /maxSize/],
      ["half an entry", withEntry(([item]) => [item]), /entry 5/],
      ["a bad item", withEntry(([, score]) => [-1, score]), /item/],
      ["a bad score", withEntry(([item]) => [item, null]), /score/],
    ])("refuses %s", (_what, change, message) => {
      const read = () => fromJSON({ ...json(), ...change(json()) });
      expect(read).toThrow(SnapshotError);
      expect(read).toThrow(message);
    });

    test("refuses what is no snapshot", () => {
      for (const input of [undefined, null, 5, JSON.stringify(json())]) {
        expect(() => fromJSON(input)).toThrow(TypeError);
      }
      for (const input of [{}, content]) expect(() => fromJSON(input)).toThrow(SnapshotError);
    });

    test("survives fuzzing", () => {
      const text = JSON.stringify(fill(create(), content));
      const word = fc.constantFrom("min", "any", "u32", "i64", "compare", "NaN", "1e3", "-7", 3);
      const kind = fc.constantFrom("number", "bigint", "date", "object", "undefined", "other");
      const junk = fc.oneof(
        word,
        fc.record({ $: kind, value: word }),
        fc.jsonValue({ maxDepth: 2 }),
      );
      const property = fc.property(fc.nat(40), junk, (target, replacement) => {
        let node = 0;
        const input = JSON.parse(text, (_key, value) => (node++ === target ? replacement : value));
        expectRefusedOrSound(() => fromJSON(input));
      });
      fc.assert(property, seeded(label, 200));
    });
  });
});
