// Sizes at which a keyed queue's tree gains levels, its tables grow, and it gets its own memory.

import { test } from "vitest";
import { checkPhases, everyShape, KEYS, oneLargePhase } from "./support/large-phases.ts";
import { ORDERS, TIES, variantOf } from "./support/variants.ts";

const PQ = "PriorityQueue";
const DOUBLE = "DoubleEndedQueue";

function subject([name, engine, scores, keys], ties, turn) {
  const order = ORDERS[turn % 2];
  const variant = variantOf(name, { engine, scores, ties, order, items: KEYS[keys].items });
  return [`${variant.label}, ${keys} keys`, variant, KEYS[keys]];
}

const MEDIUM = [
  [PQ, "wasm", "u32", "dense"],
  [PQ, "wasm", "f64", "string"],
  [PQ, "wasm", "i64", "sparse"],
  [PQ, "js", "u32", "long string"],
  [PQ, "js", "i64", "dense"],
  [PQ, "js", "compare", "string"],
  [PQ, "auto", "f64", "object"],
  [DOUBLE, "wasm", "f64", "sparse"],
].flatMap((row, index) => TIES.map((ties, column) => subject(row, ties, index + column)));

test.each(MEDIUM)("%s follows the model through every shape", (label, variant, keys) => {
  checkPhases(label, variant, keys, everyShape);
});

// All are past 65,536 entries.
const LARGE = [
  [PQ, "wasm", "u32", "dense", "fifo", 150_000, "few distinct"],
  [PQ, "wasm", "f64", "sparse", "lifo", 70_000, "random"],
  [PQ, "wasm", "i64", "string", "fifo", 70_000, "extremes"],
  [PQ, "wasm", "u32", "long string", "lifo", 70_000, "extremes"],
  [PQ, "wasm", "f64", "object", "fifo", 70_000, "reversed"],
  [PQ, "wasm", "i64", "dense", "lifo", 70_000, "all equal"],
  [PQ, "auto", "f64", "string", "fifo", 70_000, "bursts ahead of the front"],
  [PQ, "js", "u32", "sparse", "fifo", 70_000, "sawtooth"],
  [PQ, "js", "f64", "object", "lifo", 70_000, "descending few distinct"],
  [DOUBLE, "auto", "u32", "dense", "lifo", 70_000, "sorted"],
].map((row, index) => {
  const [ties, size, shape] = row.slice(4);
  const [label, variant, keys] = subject(row, ties, index >> 1);
  return [label, size, shape, variant, keys];
});

test.each(LARGE)("%s follows the model to %i entries: %s", (label, size, shape, variant, keys) => {
  checkPhases(label, variant, keys, oneLargePhase(shape, size));
});
