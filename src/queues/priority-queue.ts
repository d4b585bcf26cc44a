import { implementationOf } from "../api/public-class.ts";
import { KeyedCore, keyedParts } from "../core/keyed-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose, Stats, Update } from "../core/types.ts";
import { createTree } from "../engine/create.ts";
import { Rule } from "../engine/write-rule.ts";
import { BaseQueue } from "./base-queue.ts";

export class PriorityQueue<Item, Score, Items = Loose> extends BaseQueue<Item, Score, Items> {
  readonly #core: KeyedCore<Item, Score> = coreOf(this);

  /** Takes options, or from a subclass or a clone a finished core. */
  constructor(source?: unknown, misplaced?: unknown) {
    super(
      source instanceof KeyedCore
        ? source
        : new KeyedCore(
            resolveQueueOptions(source, new.target === PriorityQueue && misplaced),
            keyedParts(createTree<Score>),
          ),
    );
  }

  static get "wasm-pqueue"(): string {
    return "PriorityQueue";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /**
   * Inserts the item, or replaces its score. Among ties it counts as new. Gives the previous
   * score, or `undefined` if the item is new. O(log n).
   *
   * @example queue.push("resize", 10);
   */
  push(item: Item, score?: Score): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).push(item, score);
  }

  /** Removes the first entry and gives its item, or `undefined` if the queue is empty. O(log n). */
  pop(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).pop();
  }

  peek(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peek();
  }

  peekScore(): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peekScore();
  }

  /** The same as `pop()`. */
  next(): Item | undefined {
    return this.pop();
  }

  /**
   * **Adds** `delta` to the item's score, or inserts the item with it. To set a score, use `push`.
   * O(log n).
   *
   * @example
   * queue.update("resize", 10); // { previous: undefined, score: 10 }
   * queue.update("resize", 15); // { previous: 10, score: 25 }
   */
  update(item: Item, delta: Score): Update<Score> {
    return (#core in (this as object) ? this.#core : coreOf(this)).update(item, delta);
  }

  /** Whether the item is in the queue. O(1). */
  has(item: Item): boolean {
    return this.score(item) !== undefined;
  }

  /** The item's score, or `undefined` if it is not in the queue. O(1). */
  score(item: Item): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).score(item);
  }

  /**
   * Sets the score of an item that is in the queue, and never inserts. Gives the previous score,
   * or `undefined`. O(log n).
   *
   * @example queue.change("resize", (score) => score / 2);
   */
  change(item: Item, score: Score | ((old: Score) => Score)): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).change(item, score);
  }

  /** Inserts the item unless it is in the queue. Gives whether it did. O(log n). */
  pushIfAbsent(item: Item, score?: Score): boolean {
    return (#core in (this as object) ? this.#core : coreOf(this)).pushIf(
      item,
      score,
      Rule.IfAbsent,
    );
  }

  /** Inserts the item, or raises its score. Gives whether it wrote. O(log n). */
  pushIfHigher(item: Item, score?: Score): boolean {
    return (#core in (this as object) ? this.#core : coreOf(this)).pushIf(
      item,
      score,
      Rule.IfHigher,
    );
  }

  /** Inserts the item, or lowers its score: a decrease-key. Gives whether it wrote. O(log n). */
  pushIfLower(item: Item, score?: Score): boolean {
    return (#core in (this as object) ? this.#core : coreOf(this)).pushIf(
      item,
      score,
      Rule.IfLower,
    );
  }

  /** Takes the item out and gives its score, or `undefined` if it was not there. O(log n). */
  remove(item: Item): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).remove(item);
  }

  /** Figures for monitoring. O(n log n), to count the distinct scores. */
  stats(): Stats {
    return coreOf(this).stats();
  }
}

function coreOf<Item, Score>(instance: PriorityQueue<Item, Score>): KeyedCore<Item, Score> {
  return implementationOf(instance);
}
