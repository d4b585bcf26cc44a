import fc from "fast-check";
import { test } from "vitest";
import { anyItem, anyScore, seeded } from "./support/arbitraries.ts";
import { Lockstep } from "./support/lockstep.ts";
import { operationsOf } from "./support/operations.ts";
import {
  asLifo,
  BUCKET_VARIANTS,
  HALF_OF_VARIANTS,
  labelled,
  VARIANTS,
  withOptions,
} from "./support/variants.ts";

const BULK = ["pushMany", "pushManyTyped", "append"];

function anyProgram(variant) {
  const item = anyItem(variant.items);
  const score = anyScore(variant.scores);
  const single = Object.keys(operationsOf(variant)).filter((name) => !BULK.includes(name));
  const input = fc.record({ item, score, count: fc.nat(9) });
  const batch = fc.array(fc.tuple(item, score), { maxLength: 40, size: "max" });
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant("push"), input) },
    { weight: 12, arbitrary: fc.tuple(fc.constantFrom(...single, "clone"), input) },
    { weight: 1, arbitrary: fc.tuple(fc.constantFrom(...BULK), fc.record({ batch })) },
  );
  return fc.array(step, { maxLength: 120, size: "max" });
}

const anyLimits = fc.oneof(
  fc.constant({}),
  fc.record({ capacity: fc.nat(70) }),
  fc.record({ maxSize: fc.integer({ min: 1, max: 40 }) }),
);

const AUTO = HALF_OF_VARIANTS.filter(({ options }) => options.engine === "wasm").map((base) =>
  withOptions(base, { engine: "auto" }),
);
const LIFO = [...HALF_OF_VARIANTS, ...AUTO, ...BUCKET_VARIANTS].map(asLifo);
const CASES = [
  ...labelled([...VARIANTS, ...BUCKET_VARIANTS]).map((row) => [...row, 20]),
  ...labelled([...AUTO, ...LIFO]).map((row) => [...row, 8]),
];

test.each(CASES)("%s follows the model through any calls", (label, variant, runs) => {
  const property = fc.property(anyLimits, anyProgram(variant), (limits, program) => {
    const pair = new Lockstep(variant, limits);
    for (const [name, input] of program) {
      if (name === "clone") pair.switchToClone();
      else pair.run(name, input);
    }
    pair.finish();
  });
  fc.assert(property, seeded(label, runs));
});
