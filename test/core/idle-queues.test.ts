import { test } from "vitest";
import { Heap } from "../../src/index.ts";
import { Lockstep } from "./support/lockstep.ts";
import { operationsOf } from "./support/operations.ts";
import { seededRandom } from "./support/random.ts";
import { BUCKET_VARIANTS, HALF_OF_VARIANTS, range } from "./support/variants.ts";

/** Abandons some 30 MB of small queues, so that the idle ones are moved out of shared memory. */
function crowd() {
  for (let i = 0; i < 500; i++) new Heap({ engine: "wasm", items: "u32", capacity: 5000 });
}

test("any call can be the first after a queue lay idle among busy ones", () => {
  const random = seededRandom(7);
  const names = Object.keys(operationsOf({ keyed: true, doubleEnded: true, addressable: true }));
  const variants = [...HALF_OF_VARIANTS, ...BUCKET_VARIANTS].filter(
    ({ options }) => options.engine === "wasm",
  );
  // Every pair waits out the same crowd, since crowding is the costly part.
  const waiting = variants.flatMap((variant) => {
    const entry = () => [variant.items.at(random(80)), variant.scores.at(random(20))];
    return names
      .filter((name) => name in operationsOf(variant))
      .map((name) => {
        const pair = new Lockstep(variant);
        pair.run("pushMany", { batch: range(70, entry) });
        pair.run("pop");
        for (const [item, score] of range(3, entry)) pair.run("push", { item, score });
        const [item, score] = entry();
        return { pair, name, input: { item, score, count: 5, batch: range(9, entry) } };
      });
  });
  crowd();
  for (const { pair, name, input } of waiting) pair.run(name, input);
  crowd();
  for (const { pair } of waiting) pair.switchToClone();
  crowd();
  for (const { pair } of waiting) pair.finish();
});
