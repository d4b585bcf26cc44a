// Batches that each go ahead of the last leave a bucket behind, until buckets have to be merged.

import { expect, test } from "vitest";
import { Heap } from "../../src/index.ts";
import { seededRandom } from "./support/random.ts";
import { asBucketHeap } from "./support/variants.ts";

test.each([
  ["u32", Number, 1000],
  ["u32", Number, 3],
  ["f64", Number, 1000],
  ["i64", BigInt, 40],
])("a Heap of %s scores used like a stack keeps its order (%#)", (scores, toScore, spread) => {
  const random = seededRandom(spread);
  const heap = asBucketHeap(new Heap({ items: "u32", scores, engine: "wasm" }));
  let model = [];
  let pushed = 0;
  for (let batch = 0; batch < 150; batch++) {
    for (let count = 150 + random(200); count > 0; count--) {
      // One score is shared with the next batch, so ties span buckets.
      const score = batch * spread + random(spread + 1);
      heap.push(pushed, toScore(score));
      model.push([pushed++, score]);
    }
    model.sort((a, b) => b[1] - a[1]);
    const count = random(120);
    expect([...heap.popMany(count).items]).toEqual(model.slice(0, count).map(([item]) => item));
    model = model.slice(count);
  }
  expect([...heap.popMany(pushed).items]).toEqual(model.map(([item]) => item));
});
