import { expect, test } from "vitest";
import { Address, TreeField } from "../../src/engine/wasm/abi.ts";
import { QueueFullError, SharedQueue } from "../../src/shared/index.ts";
import { seededRandom } from "../core/support/random.ts";

const MAX_SIZE = 40;
const ITEMS = [...Array(50).keys(), 1000, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1];
const SCORES = {
  f64: [0, -0, 1, 2, -1, 0.1, 5e-324, Number.MAX_VALUE, Infinity, -Infinity],
  u32: [0, 1, 2, 3, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1],
  i64: [0n, 1n, 2n, -1n, (1n << 53n) + 1n, (1n << 63n) - 1n, -(1n << 63n)],
};
const IS_VALID = {
  f64: (score) => !Number.isNaN(score),
  u32: (score) => score >>> 0 === score,
  i64: (score) => BigInt.asIntN(64, score) === score,
};

/** The contract, as a list in pop order. */
class Model {
  entries = [];
  updates = 0;

  constructor(order, scores) {
    this.isAhead = order === "max" ? (a, b) => a > b : (a, b) => a < b;
    this.isValid = IS_VALID[scores];
  }

  score = (item) => this.entries.find(([other]) => other === item)?.[1];
  has = (item) => this.score(item) !== undefined;
  peekEntry = () => this.entries[0];
  peek = () => this.entries[0]?.[0];
  peekScore = () => this.entries[0]?.[1];
  popEntry = () => this.entries.shift();
  pop = () => this.popEntry()?.[0];
  next = () => this.pop();
  pushIfAbsent = (item, score) => this.pushIf(!this.has(item), item, score);
  pushIfHigher = (item, score) => this.pushIf(!(score <= this.score(item)), item, score);
  pushIfLower = (item, score) => this.pushIf(!(score >= this.score(item)), item, score);
  tryPush = (item, score) => this.pushIf(this.fits([item]), item, score);
  fits = (items) => new Set([...this.entries.map(([item]) => item), ...items]).size <= MAX_SIZE;

  remove(item) {
    const score = this.score(item);
    this.entries = this.entries.filter(([other]) => other !== item);
    return score;
  }

  push(item, score) {
    if (!this.fits([item])) throw new QueueFullError(MAX_SIZE);
    const previous = this.remove(item);
    const place = this.entries.filter(([, other]) => !this.isAhead(score, other)).length;
    this.entries.splice(place, 0, [item, score]);
    return previous;
  }

  pushIf(condition, item, score) {
    if (condition) this.push(item, score);
    return condition;
  }

  update(item, delta) {
    const score = this.has(item) ? this.score(item) + delta : delta;
    if (!this.isValid(score)) throw new RangeError();
    const previous = this.push(item, score);
    this.updates++;
    return { previous, score };
  }

  pushMany(items, scores) {
    if (!this.fits(items)) throw new QueueFullError(MAX_SIZE);
    for (const [index, item] of items.entries()) this.push(item, scores[index]);
  }

  popMany(count) {
    const taken = this.entries.splice(0, count);
    return { items: taken.map(([item]) => item), scores: taken.map(([, score]) => score) };
  }

  clear() {
    this.entries = [];
  }
}

function randomCall(random, scores) {
  const pick = (list) => list[random(list.length)];
  const kind = random(200);
  if (kind === 0) return ["clear"];
  if (kind < 4) return ["popMany", random(20)];
  if (kind < 12) {
    const items = Array.from({ length: random(30) }, () => pick(ITEMS));
    return ["pushMany", items, items.map(() => pick(SCORES[scores]))];
  }
  if (kind < 50) return [pick(["pop", "next", "popEntry", "peek", "peekScore", "peekEntry"])];
  if (kind < 80) return [pick(["has", "score", "remove"]), pick(ITEMS)];
  const writes = ["push", "tryPush", "update", "pushIfAbsent", "pushIfHigher", "pushIfLower"];
  return [pick(writes), pick(ITEMS), pick(SCORES[scores])];
}

function outcome(target, [method, ...args]) {
  try {
    const result = target[method](...args);
    return method === "popMany" ? [[...result.items], [...result.scores]] : result;
  } catch (error) {
    return error.name;
  }
}

const variants = ["max", "min"].flatMap((order) =>
  Object.keys(SCORES).flatMap((scores) => [1, 2, 3].map((seed) => ({ order, scores, seed }))),
);

test.each(variants)("$order $scores follows the model, seed $seed", ({ order, scores, seed }) => {
  const random = seededRandom(seed);
  const model = new Model(order, scores);
  const views = [new SharedQueue({ maxSize: MAX_SIZE, order, scores })];
  // Leave it few sequence numbers, so that the run crosses a renumbering.
  const words = new Uint32Array(views[0].handle.memory.buffer);
  words[(Address.Regions + TreeField.WritesLeft) / 4] = 700;
  for (let step = 0; step < 4000; step++) {
    if (step % 1000 === 500) views.push(SharedQueue.attach(views[0].handle));
    const queue = views[random(views.length)];
    const call = randomCall(random, scores);
    expect(outcome(queue, call), `step ${step}: ${call}`).toEqual(outcome(model, call));
    expect(queue.size).toBe(model.entries.length);
  }
  expect(words[(Address.Regions + TreeField.WritesLeft) / 4]).toBeGreaterThan(700);
  expect(views.at(-1).stats()).toMatchObject({
    updates: model.updates,
    items: model.entries.length,
    pools: new Set(model.entries.map(([, score]) => score)).size,
  });
});
