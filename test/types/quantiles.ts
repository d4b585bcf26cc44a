// Compiled by the type check, never run.

import { MedianHeap, QuantileHeap, topIndices } from "../../src/index.ts";

const latency = new QuantileHeap(0.99, { window: Infinity, capacity: undefined });
latency.clone().quantile() satisfies number | undefined;
latency.shift() satisfies number | undefined;
new MedianHeap({ scores: "i64", window: 3 }).shift() satisfies bigint | undefined;
class Latency extends QuantileHeap {}
new Latency(0.5) satisfies QuantileHeap;
// @ts-expect-error: the quantile is required
new QuantileHeap();
// @ts-expect-error: only a median has a limit
new QuantileHeap(0.5, { limit: 3 });
// @ts-expect-error: the values are numbers
latency.push(1n);

topIndices(new Float32Array(3), 2, { order: "min", engine: undefined }) satisfies Uint32Array;
topIndices([1, 2] as const, 2) satisfies Uint32Array;
topIndices(new BigInt64Array(3), 2) satisfies Uint32Array;
// @ts-expect-error: the scores are numbers
topIndices(["a"], 1);
// @ts-expect-error: there are no items to score
topIndices([1], 1, { scoreOf: Math.abs });
