import {
  AddressableHeap,
  DoubleEndedHeap,
  DoubleEndedQueue,
  Heap,
  MedianHeap,
  PriorityQueue,
  QuantileHeap,
  TopN,
} from "../../../src/index.ts";

export const ENGINES = ["wasm", "js"];
export const ORDERS = ["max", "min"];
export const U32_MAX = 2 ** 32 - 1;
export const I64_MAX = 2n ** 63n - 1n;
export const I64_MIN = -(2n ** 63n);

export const CLASSES = [
  { name: "Heap", Class: Heap, keyed: false, doubleEnded: false },
  { name: "PriorityQueue", Class: PriorityQueue, keyed: true, doubleEnded: false },
  { name: "DoubleEndedHeap", Class: DoubleEndedHeap, keyed: false, doubleEnded: true },
  { name: "DoubleEndedQueue", Class: DoubleEndedQueue, keyed: true, doubleEnded: true },
  {
    name: "AddressableHeap",
    Class: AddressableHeap,
    keyed: false,
    doubleEnded: false,
    addressable: true,
  },
];

export const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

/**
 * `at(rank)` maps the integers from 0 to 2^20 onto ascending scores. The numeric kinds cross the
 * sign bit of their key, and neighbours differ in the high half of it or in the low half alone.
 */
export const SCORE_KINDS = {
  f64: {
    options: { scores: "f64" },
    ArrayType: Float64Array,
    at: (rank) => (rank >> 1) - 100.5 + (rank & 1) * 2 ** -30,
    extremes: [
      -Infinity,
      -Number.MAX_VALUE,
      -Number.MIN_VALUE,
      -0,
      0,
      Number.MIN_VALUE,
      1,
      1 + Number.EPSILON,
      2 ** 53,
      Number.MAX_VALUE,
      Infinity,
    ],
  },
  u32: {
    options: { scores: "u32" },
    ArrayType: Uint32Array,
    at: (rank) => (rank < 200 ? rank : 2 ** 31 - 400 + rank),
    extremes: [0, 1, 2 ** 31 - 1, 2 ** 31, U32_MAX - 1, U32_MAX],
  },
  i64: {
    options: { scores: "i64" },
    ArrayType: BigInt64Array,
    at: (rank) => (BigInt((rank >> 1) - 100) << 40n) + BigInt(rank & 1),
    extremes: [I64_MIN, I64_MIN + 1n, -1n, 0n, 2n ** 32n, 2n ** 53n + 1n, I64_MAX - 1n, I64_MAX],
  },
  compare: {
    options: { compare: ascending },
    ArrayType: Array,
    at: (rank) => String(rank).padStart(7, "0"),
    extremes: ["", "\uffff"],
  },
};

const ODD_ITEMS = [null, false, "", Number.NaN, 0, "0", 0n, {}, {}, Symbol("item")];

/** `at(index)` gives distinct items. Small and large u32 items are looked up in different ways. */
export const ITEM_KINDS = {
  any: { ArrayType: Array, at: (index) => ODD_ITEMS[index] ?? (index ? `#${index}` : null) },
  u32: {
    ArrayType: Uint32Array,
    at: (index) => (index % 8 === 7 ? U32_MAX - (index - 7) * 2048 : index),
  },
};

/** Every way to order scores: engine x score type, and `compare`, each in both directions. */
export const ORDERINGS = Object.entries(SCORE_KINDS).flatMap(([scoreName, scores]) =>
  (scoreName === "compare" ? ["js"] : ENGINES).flatMap((engine) =>
    ORDERS.map((order) => ({
      label: `${engine} ${order} ${scoreName}`,
      options: { ...scores.options, engine, order },
      scores,
    })),
  ),
);

/** The orderings with both kinds of item. */
export const CONFIGURATIONS = ORDERINGS.flatMap((ordering) =>
  Object.entries(ITEM_KINDS).map(([itemName, items]) => ({
    ...ordering,
    label: `${ordering.label}, ${itemName} items`,
    options: { ...ordering.options, items: itemName },
    items,
  })),
);

function variant(kind, configuration) {
  return {
    ...kind,
    ...configuration,
    label: `${kind.name} ${configuration.label}`,
    create: (more) => new kind.Class({ ...configuration.options, ...more }),
  };
}

/** Every class in every configuration. */
export const VARIANTS = CLASSES.flatMap((kind) => CONFIGURATIONS.map((c) => variant(kind, c)));

/** A small `Heap` on WASM is a tree, unless it has once been large. */
export function asBucketHeap(heap) {
  const { capacity } = heap;
  heap.reserve(5000);
  heap.shrinkToFit(capacity);
  return heap;
}

export const BUCKET_VARIANTS = VARIANTS.filter(
  ({ name, options }) => name === "Heap" && options.engine === "wasm",
).map((base) => ({
  ...base,
  label: `${base.label}, in buckets`,
  create: (more) => asBucketHeap(base.create(more)),
}));

/** For costly tests: one order for each kind of item, and which one alternates with the class. */
export const HALF_OF_VARIANTS = VARIANTS.filter(
  ({ doubleEnded, options }) =>
    ((options.order === "min") === (options.items === "u32")) !== doubleEnded,
);

/** The same variant with some options set otherwise. */
export const withOptions = (base, changes) => ({
  ...base,
  label: [base.label.replace(base.options.engine, changes.engine ?? "$&"), changes.ties]
    .filter(Boolean)
    .join(", "),
  options: { ...base.options, ...changes },
  create: (more) => base.create({ ...changes, ...more }),
});

export const asLifo = (base) => withOptions(base, { ties: "lifo" });

/** The one variant of this class with these options. `scores` may be "compare". */
export function variantOf(name, { engine, order, scores, items, ties }) {
  const ordering = scores === "compare" || engine === "js" ? "js" : "wasm";
  const label = `${name} ${ordering} ${order} ${scores}, ${items} items`;
  const base = VARIANTS.find((each) => each.label === label);
  return withOptions(base, ties === "fifo" ? { engine } : { engine, ties });
}

/** Every class on each engine, with default options. */
export const PLAIN_VARIANTS = CLASSES.flatMap((kind) =>
  ENGINES.map((engine) => variant(kind, { label: engine, engine, options: { engine } })),
);

/** Rows for `describe.each`, titled with "%s". */
export const labelled = (variants) => variants.map((each) => [each.label, each]);

/** Pushes the entries one by one. */
export function fill(queue, entries) {
  for (const [item, score] of entries) queue.push(item, score);
  return queue;
}

export const drainItems = (queue) => Array.from(queue.drain(), ([item]) => item);
export const range = (length, at = (index) => index) => Array.from({ length }, (_, i) => at(i));

/** "auto" is a case of its own, since such a queue begins in plain JS and moves to WASM. */
export const ENGINE_OPTIONS = [...ENGINES, "auto"];
export const TIES = ["fifo", "lifo"];

/** All the classes, each made so that it keeps the 10,000 values that a test may push. */
export const EVERY_CLASS = [
  ...CLASSES.map((kind) => ({ ...kind, argumentsFor: (options) => [options] })),
  { name: "TopN", Class: TopN, argumentsFor: (options) => [10_000, options] },
  { name: "MedianHeap", Class: MedianHeap, argumentsFor: (options) => [options] },
  { name: "QuantileHeap", Class: QuantileHeap, argumentsFor: (options) => [0.75, options] },
];

/** Whether the class holds bare values, and so has no items and no iterator. */
export const holdsValues = (Class) => Class === MedianHeap || Class === QuantileHeap;

/** Those, with each `engine` option. `create` may be given a subclass. */
export const EVERY_CLASS_AND_ENGINE = EVERY_CLASS.flatMap((kind) =>
  ENGINE_OPTIONS.map((engine) => ({
    ...kind,
    label: `${kind.name} ${engine}`,
    create: (more, Class = kind.Class) => new Class(...kind.argumentsFor({ engine, ...more })),
  })),
);

/** What can be read from any of them. */
export const contentsOf = (subject) => [
  subject.size,
  subject.quantile?.() ?? subject.middle?.() ?? [...subject],
];
