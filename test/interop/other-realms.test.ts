// Jest, for one, runs a program in another realm than Node's own modules.

import { runInNewContext as foreign } from "node:vm";
import { expect, test } from "vitest";
import { Heap, topN } from "../../src/index.ts";

test("a foreign Date survives a JSON snapshot", () => {
  const options = { compare: (a, b) => a - b };
  const heap = Heap.from([["due", foreign("new Date(5)")]], options);
  expect(Heap.fromJSON(heap.toJSON(), options).peekScore()).toEqual(new Date(5));
});

test("a foreign ArrayBuffer is a snapshot's bytes", () => {
  const bytes = [...Heap.from([[7, 1]], { items: "u32" }).toBytes()];
  expect(Heap.fromBytes(foreign("Uint8Array.from(bytes).buffer", { bytes })).pop()).toBe(7);
});

test("foreign typed arrays are lists, and a foreign DataView is not", () => {
  expect(topN(foreign("BigInt64Array.of(1n, 3n)"), 1, Object.create(null))).toEqual([3n]);
  expect(() => new Heap().pushMany(foreign("new DataView(new ArrayBuffer(8))"))).toThrow(TypeError);
});
