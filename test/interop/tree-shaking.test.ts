import { expect, test } from "vitest";
import { bundleImporting } from "../../scripts/user-bundle.ts";

const CLASSES = [
  "MedianCore",
  "MedianHeap",
  "QuantileHeap",
  "TwinHeap",
  "TopCore",
  "TopN",
  "TreeSelector",
];

test.each([
  ["Heap, PriorityQueue", []],
  ["QuantileHeap", ["MedianCore", "QuantileHeap"]],
  ["MedianHeap", ["MedianCore", "MedianHeap", "TwinHeap"]],
  ["topIndices", ["TopCore", "TreeSelector"]],
])("a bundle of %s keeps only the classes that it needs", async (names, expected) => {
  const code = await bundleImporting(`{ ${names} }`, { minify: false });
  expect(CLASSES.filter((name) => new RegExp(`\\b${name} = class\\b`).test(code))).toEqual(
    expected,
  );
});
