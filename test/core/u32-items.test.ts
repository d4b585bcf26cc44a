import { describe, test } from "vitest";
import { Lockstep } from "./support/lockstep.ts";
import { seededRandom } from "./support/random.ts";
import { labelled, U32_MAX, VARIANTS } from "./support/variants.ts";

// Small items are looked up directly and large ones are hashed; these cross from one to the other.
const SPREADS = {
  dense: (index) => index,
  "dense, from the top down": (index) => 1500 - index,
  "dense, then large": (index) => (index < 1000 ? index : U32_MAX - index),
  "large, then dense": (index) => (index < 20 ? U32_MAX - index : index),
  "ever sparser": (index) => index ** 3,
  "equal in their low bits": (index) => index * 2 ** 21,
};

const variants = VARIANTS.filter(
  ({ keyed, options }) =>
    keyed && options.items === "u32" && options.order === "min" && options.scores !== "i64",
);

describe.each(labelled(variants))("%s", (_label, variant) => {
  test.each(Object.entries(SPREADS))("finds items that are %s", (_name, itemAt) => {
    const random = seededRandom(1);
    const pair = new Lockstep(variant);
    const run = (name, index) =>
      pair.run(name, { item: itemAt(index), score: variant.scores.at(random(500)) });
    for (let index = 0; index < 1500; index++) {
      run("push", index);
      run(["remove", "change", "score", "has"][random(4)], random(1500));
    }
    pair.run("popMany", { count: 900 });
    pair.run("shrinkToFit");
    pair.switchToClone();
    for (let index = 0; index < 1500; index++) run("pushIfAbsent", index);
    pair.run("clear");
    for (let index = 0; index < 1500; index += 7) run("push", index);
    pair.finish();
  });
});
