import { describe, expect, test } from "vitest";
import { DoubleEndedHeap, DoubleEndedQueue } from "../../src/index.ts";
import { seededRandom } from "../core/support/random.ts";
import { SLOW } from "./support/child.ts";

const SIZE = 1_000_000;
const SCORES = 50_000;

/** A model that is fast enough for a million entries: a first-in, first-out list for each score. */
class Buckets {
  lists = Array.from({ length: SCORES }, () => []);
  scoreOf = new Int32Array(3 * SIZE).fill(-1);
  low = SCORES;
  high = -1;
  size = 0;

  push(item, score) {
    this.remove(item);
    this.lists[score].push(item);
    this.scoreOf[item] = score;
    this.low = Math.min(this.low, score);
    this.high = Math.max(this.high, score);
    this.size++;
  }

  remove(item) {
    const score = this.scoreOf[item];
    if (score < 0) return undefined;
    this.lists[score].splice(this.lists[score].indexOf(item), 1);
    this.scoreOf[item] = -1;
    this.size--;
    return score;
  }

  pop(method) {
    while (this.lists[this.low].length === 0) this.low++;
    while (this.lists[this.high].length === 0) this.high--;
    const [item] = this.lists[method === "popMin" ? this.low : this.high];
    this.remove(item);
    return item;
  }
}

describe.each([
  ["wasm", "u32"],
  ["wasm", "f64"],
  ["js", "f64"],
])("on %s with %s scores", (engine, scores) => {
  test.each([
    ["DoubleEndedQueue", DoubleEndedQueue],
    ["DoubleEndedHeap", DoubleEndedHeap],
  ])("a %s of a million entries survives a million changes", SLOW, (_name, Class) => {
    const random = seededRandom(11);
    const queue = new Class({ engine, scores, items: "u32" });
    const model = new Buckets();
    let fresh = 0;
    const agree = (actual, expected) => actual === expected || expect(actual).toBe(expected);
    const push = (item) => {
      const score = random(SCORES);
      queue.push(item, score);
      model.push(item, score);
    };
    const pop = () => {
      const method = random(2) ? "popMin" : "popMax";
      agree(queue[method](), model.pop(method));
    };
    const remove = (item) => agree(queue.remove(item), model.remove(item));
    const steps = [pop, () => push(fresh++)];
    if (Class === DoubleEndedQueue) steps.push(push, push, remove);

    while (fresh < SIZE) push(fresh++);
    for (let step = 0; step < SIZE; step++) steps[random(steps.length)](random(fresh));
    expect(queue.size).toBe(model.size);
    while (model.size > 0) pop();
    expect(queue.size).toBe(0);
  });
});
