import { describe, test } from "vitest";
import { Lockstep } from "./support/lockstep.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { asLifo, BUCKET_VARIANTS, HALF_OF_VARIANTS, labelled, range } from "./support/variants.ts";

// The kernels change strategy as a queue grows, so these runs reach sizes that shrinkable
// programs do not.

const GROWING = ["push", "push", "push", "push", "push", "popEntry"];
const CHURNING = ["push", "push", "popEntry", "pushPop", "replaceTop", "peekEntry"];
const KEYED = ["change", "remove", "pushIfLower", "pushIfHigher"];
const DOUBLE_ENDED = ["popMinEntry", "popMaxEntry", "push"];
const WHOLE_QUEUE = ["entries", "count", "retain", "shrinkToFit", "reserve", "popMany", "drain"];

// A stride of three meets every score type, engine and kind of item, and each in several classes.
const LIFO = HALF_OF_VARIANTS.filter((_, index) => index % 3 === 0).map(asLifo);
const SUBJECTS = [...HALF_OF_VARIANTS, ...LIFO, ...BUCKET_VARIANTS];

describe.each(labelled(SUBJECTS))("%s", (_label, variant) => {
  const { items, scores } = variant;
  const seed = SUBJECTS.indexOf(variant);
  const churning = [
    ...CHURNING,
    ...(variant.keyed ? KEYED : []),
    ...(variant.addressable ? ["change", "remove", "peekHandle"] : []),
    ...(variant.doubleEnded ? DOUBLE_ENDED : []),
  ];
  // No kernel sees the kind of item but the keyed look-up, so "any" items get shorter runs.
  const steps = variant.options.items === "u32" ? 2400 : 400;

  test.each(Object.keys(PATTERNS))("grows, churns and empties on %s scores", (pattern) => {
    const random = seededRandom(seed);
    const pair = new Lockstep(variant);
    let step = 0;
    const run = (names, pickItem) => {
      step++;
      const pool = random(150) === 0 ? WHOLE_QUEUE : names;
      pair.run(pool[random(pool.length)], {
        item: items.at(pickItem()),
        score: scores.at(PATTERNS[pattern](step, random)),
        count: random(40),
      });
    };
    while (step < steps) run(GROWING, () => step);
    pair.switchToClone();
    while (step < steps * 1.5) run(churning, () => random(step));
    pair.run("rescore", { item: items.at(9), score: scores.at(200), count: seed });
    while (step < steps * 1.75) run(["popEntry", "popEntry", "popEntry", "push"], () => step);
    pair.finish();
  });

  test("takes and gives batches of thousands", () => {
    const random = seededRandom(seed);
    const batch = (length) =>
      range(length, () => [items.at(random(30_000)), scores.at(random(2000))]);
    const pair = new Lockstep(variant);
    pair.run("pushManyTyped", { batch: batch(4097) });
    pair.run("popMany", { count: 100 });
    pair.run("pushMany", { batch: batch(4500) });
    pair.run("popMany", { count: 4200 });
    pair.run("append", { batch: batch(300) });
    pair.run("popUntil", { score: scores.at(1000) });
    if (variant.doubleEnded) {
      pair.run("removeAbove", { score: scores.at(1800) });
      pair.run("removeBelow", { score: scores.at(200) });
    }
    pair.finish();
  });
});
