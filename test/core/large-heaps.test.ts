// Sizes at which a Heap's buckets take many pages, split and merge, and it gets its own memory.

import { test } from "vitest";
import { checkPhases, everyShape, KEYS, oneLargePhase, SHAPES } from "./support/large-phases.ts";
import { ENGINE_OPTIONS, labelled, ORDERS, TIES, variantOf } from "./support/variants.ts";

const SCORES = ["u32", "f64", "i64"];
const keysFor = ({ options }) => (options.items === "u32" ? KEYS.sparse : KEYS.object);

// The order and the kind of item take turns, so that each score type and engine meets both.
const MEDIUM = [
  ...ENGINE_OPTIONS.flatMap((engine) => SCORES.map((scores) => ["Heap", engine, scores])),
  ["Heap", "js", "compare"],
  ["DoubleEndedHeap", "wasm", "u32"],
  ["DoubleEndedHeap", "js", "f64"],
].flatMap(([name, engine, scores], row) =>
  TIES.map((ties, column) => {
    const order = ORDERS[(row + column) % 2];
    return variantOf(name, { engine, scores, ties, order, items: row % 4 === 1 ? "any" : "u32" });
  }),
);

test.each(labelled(MEDIUM))("%s follows the model through every shape", (label, variant) => {
  checkPhases(label, variant, keysFor(variant), everyShape);
});

const LARGE = Object.keys(SHAPES).flatMap((shape, row) =>
  TIES.map((ties, column) => {
    const variant = variantOf("Heap", {
      engine: row % 5 === 4 ? "auto" : "wasm",
      scores: SCORES[(row + column) % 3],
      order: ORDERS[(row >> 1) % 2],
      items: row === 0 ? "any" : "u32",
      ties,
    });
    return [
      variant.label,
      (row + column) % 2 ? 12_000 : row % 3 ? 50_000 : 150_000,
      shape,
      variant,
    ];
  }),
);

test.each(LARGE)("%s follows the model to %i entries: %s", (label, size, shape, variant) => {
  checkPhases(label + shape, variant, keysFor(variant), oneLargePhase(shape, size));
});
