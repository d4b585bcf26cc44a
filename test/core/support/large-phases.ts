import fc from "fast-check";
import { seeded } from "./arbitraries.ts";
import { LargeModel } from "./large-model.ts";
import { seededRandom } from "./random.ts";
import { expectSame, outcome } from "./same.ts";
import { range } from "./variants.ts";

// A shape gives the score for each step of a phase. `run.at(place)` is a score that pops the later
// the higher its place, whatever the order. Places below 0 are left for the bursts.
export const SHAPES = {
  random: (_step, run) => run.at(run.random(400_000)),
  sorted: (step, run) => run.at(step),
  reversed: (step, run) => run.at(400_000 - step),
  "all equal": (_step, run) => run.at(2000),
  "few distinct": (_step, run) => run.at(1998 + run.random(4)),
  "descending few distinct": (step, run) => run.at(2100 - Math.floor(step / 700) - run.random(2)),
  sawtooth: (step, run) => run.at((step % 997) * 5),
  "bursts ahead of the front": (step, run) => {
    if (step % 150 === 0) run.lead -= 30;
    return run.at(run.lead + run.random(31));
  },
  "ties with the front": (step, run) =>
    (step % 3 ? run.model.peekEntry()?.[1] : undefined) ?? run.at(run.random(5000)),
  // Half of the runs are of the very lowest or highest score, and longer than a bucket.
  extremes: (step, run) => {
    const { extremes } = run.variant.scores;
    if (step % 2500 === 0) run.extreme = extremes.at([0, -1][(run.turns++ >> 1) % 2]);
    return run.turns % 2 ? run.extreme : extremes[run.random(extremes.length)];
  },
};

/** Each gives distinct items, and stands for one way in which they are looked up. */
export const KEYS = {
  dense: { items: "u32", at: (n) => n },
  sparse: { items: "u32", at: (n) => Math.imul(n, 0x9e3779b1) >>> 0 },
  string: { items: "any", at: (n) => `k${n}` },
  "long string": { items: "any", at: (n) => `${"/path".repeat(9)}/${n}/${"é".repeat(n % 30)}` },
  object: { items: "any", at: () => ({}) },
};

const INTERLUDES = {
  nothing() {},
  clone(run) {
    const original = run.queue;
    run.queue = original.clone();
    // Whatever the two still shared would now be spoiled.
    original.popMany(300);
    original.clear();
    original.push(run.pool[0], run.at(0));
    original.dispose();
  },
  shrinkToFit: (run) => run.queue.shrinkToFit(),
  reserve: (run) => run.queue.reserve(run.random(200_000)),
  iterate: (run) => run.compareFirst(run.random(3000)),
};

const anyPhase = (shape, least, most) =>
  fc.record({
    shape: fc.constant(shape),
    pushes: fc.integer({ min: least, max: most }),
    // Pops during the growth make the queue sort its front early.
    popEvery: fc.constantFrom(Infinity, Infinity, 9, 150),
    batch: fc.constantFrom(1, 1, 1, 300, 20_000),
    interludes: fc.array(fc.constantFrom(...Object.keys(INTERLUDES)), {
      minLength: 2,
      maxLength: 2,
    }),
    fractionPopped: fc.constantFrom(0.02, 0.5, 0.9, 0.99, 1),
    popsInBulk: fc.boolean(),
    clears: fc.constantFrom(false, false, false, false, true),
  });

class Run {
  pool = [];
  lead = 0;
  turns = 0;

  constructor(variant, keys, seed) {
    this.variant = variant;
    this.keys = keys;
    this.random = seededRandom(seed);
    this.queue = variant.create();
    this.model = new LargeModel(variant);
    const sign = variant.options.order === "min" ? 1 : -1;
    this.at = (place) => variant.scores.at(2 ** 19 + sign * place);
  }

  newItem() {
    const item = this.keys.at(this.pool.length);
    this.pool.push(item);
    return item;
  }

  both(method, item, score) {
    expectSame(this.queue[method](item, score), this.model[method](item, score), method);
  }

  compareFirst(count) {
    const [actual, expected] = [this.queue.entries(), this.model.entries()];
    for (let i = 0; i < count; i++) {
      expectSame(actual.next().value, expected.next().value, "iteration");
    }
  }

  /** Until the queue holds `pushes` more than it did. Gives the next step. */
  grow({ pushes, popEvery, batch }, scoreAt) {
    const { queue, model } = this;
    const target = model.size + pushes;
    let step = 0;
    while (model.size < target) {
      if (batch === 1) this.both("push", this.newItem(), scoreAt(step++));
      else {
        const items = range(Math.min(batch, target - model.size + 1), () => this.newItem());
        const scores = items.map(() => scoreAt(step++));
        queue.pushMany(items, scores);
        for (const [index, item] of items.entries()) model.push(item, scores[index]);
      }
      if (step % popEvery === 0) this.both("popEntry");
    }
    return step;
  }

  churn(firstStep, steps, scoreAt) {
    const { queue, model, variant, pool, random } = this;
    const calls = [
      ...["push", "push", "popEntry", "peekEntry", "pushPop", "replaceTop"],
      ...(variant.keyed ? ["remove", "score", "pushIfLower", "pushIfLower"] : []),
      ...(variant.keyed && !variant.options.compare ? ["update", "update", "update"] : []),
      ...(variant.doubleEnded ? ["far end", "far end"] : []),
    ];
    const popFar = variant.options.order === "min" ? "popMaxEntry" : "popMinEntry";
    const toScore = variant.options.scores === "i64" ? BigInt : Number;
    for (let step = firstStep; step < firstStep + steps; step++) {
      const call = calls[random(calls.length)];
      // Mostly items that are still there, and some that left long ago.
      const item = pool[pool.length - 1 - random(random(4) ? firstStep : pool.length)];
      if (call === "far end") expectSame(queue[popFar](), model.popFarEntry(), call);
      else if (call === "update") {
        const delta = toScore(random(50) ? random(3) : -1);
        const [actual, expected] = [queue, model].map((q) => outcome(() => q.update(item, delta)));
        expectSame(actual, expected, call);
      } else this.both(call, variant.keyed ? item : this.newItem(), scoreAt(step));
    }
  }

  pop(count, inBulk) {
    if (!inBulk) {
      for (let i = 0; i < count; i++) this.both("popEntry");
      return;
    }
    const { items, scores } = this.queue.popMany(count);
    for (let i = 0; i < count; i++) {
      expectSame([items[i], scores[i]], this.model.popEntry(), "popMany");
    }
  }

  phase(phase) {
    const scoreAt = (step) => SHAPES[phase.shape](step, this);
    const steps = this.grow(phase, scoreAt);
    INTERLUDES[phase.interludes[0]](this);
    this.churn(steps, phase.pushes >> 2, scoreAt);
    this.pop(Math.floor(phase.fractionPopped * this.model.size), phase.popsInBulk);
    INTERLUDES[phase.interludes[1]](this);
    if (phase.clears) this.both("clear");
    expectSame(this.queue.size, this.model.size, "size");
  }
}

/** Every shape in some order, each adding 5,000 entries or more to what the last one left. */
export const everyShape = fc
  .tuple(...Object.keys(SHAPES).map((shape) => anyPhase(shape, 5000, 5500)))
  .chain((phases) => fc.shuffledSubarray(phases, { minLength: phases.length }));

/** One shape at a great size, between two short phases of any. */
export function oneLargePhase(shape, size) {
  const short = fc.oneof(...Object.keys(SHAPES).map((each) => anyPhase(each, 300, 3000)));
  return fc.tuple(short, anyPhase(shape, size, size + 500), short);
}

export function checkPhases(label, variant, keys, anyPhases) {
  const property = fc.property(anyPhases, fc.nat(), (phases, seed) => {
    const run = new Run(variant, keys, seed);
    for (const phase of phases) run.phase(phase);
    run.pop(run.model.size, false);
    run.both("popEntry");
    run.queue.dispose();
  });
  // Shrinking runs this long would take minutes, and a bias would keep them all at their smallest.
  fc.assert(property, { ...seeded(label, 1), endOnFailure: true, unbiased: true });
}
