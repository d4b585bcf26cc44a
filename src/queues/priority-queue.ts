import { createEngine, fastQueueOf } from "../engine/create.ts";
import type { KeyedEngine, Order } from "../engine/engine.ts";
import { KeyTable } from "../items/key-table.ts";
import { BaseQueue } from "./base-queue.ts";
import { addDelta, checkItem, checkScore, isItem, isNumberScore } from "./checks.ts";
import { State } from "./collection.ts";
import { resolveOptions } from "./options.ts";
import { outOfLine } from "./out-of-line.ts";
import { makeStats } from "./stats.ts";
import type { QueueConstructor, Stats, Update } from "./types.ts";

class PriorityQueue<Item, Score> extends BaseQueue<Item, Score> {
  private readonly created: number = Date.now();
  private updates = 0;
  private fast: KeyedEngine<Score> | undefined = undefined;

  constructor(options?: object) {
    super(resolveOptions(options));
    this.core = this.createCore();
    this.fast = fastQueueOf(this.core);
    if (!this.u32Items) this.table = new KeyTable();
  }

  get size(): number {
    return this.core.size;
  }

  /**
   * Inserts the item, or replaces its score, and puts it behind its equals. Gives the previous
   * score, or `undefined` if the item is new. O(log n).
   *
   * @example queue.push("resize", 10);
   */
  push(item: Item, score?: Score): Score | undefined {
    const { fast } = this;
    if (
      fast === undefined ||
      this.table !== undefined ||
      this.state !== State.Open ||
      !isItem(true, item) ||
      !isNumberScore(this.scoreType, score)
    ) {
      return outOfLine(this.pushAny, this, item, score);
    }
    const previous = fast.push(item as number, score as Score);
    this.afterWrite();
    return previous;
  }

  /** Removes the first entry and gives its item, or `undefined` if the queue is empty. O(log n). */
  pop(): Item | undefined {
    const { fast } = this;
    if (fast === undefined || this.table !== undefined || this.state !== State.Open) {
      return outOfLine(this.popAny, this);
    }
    return fast.size === 0 ? undefined : (fast.pop() as Item);
  }

  peekScore(): Score | undefined {
    const { fast } = this;
    if (fast === undefined) return outOfLine(this.peekAnyScore, this);
    return fast.size === 0 ? undefined : fast.peekScore();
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
    const id = this.idToChange(item);
    const previous = this.scoreAt(id);
    const score = addDelta(this.scoreType, previous, delta);
    this.write(item, id, score);
    this.updates++;
    return { previous, score };
  }

  /** Whether the item is in the queue. O(1). */
  has(item: Item): boolean {
    return this.score(item) !== undefined;
  }

  /** The item's score, or `undefined` if it is not in the queue. O(1). */
  score(item: Item): Score | undefined {
    checkItem(this.u32Items, item);
    return this.lookUp(item);
  }

  /**
   * Sets the score of an item that is in the queue, and never inserts. Gives the previous score,
   * or `undefined`. O(log n).
   *
   * @example queue.change("resize", (score) => score / 2);
   */
  change(item: Item, score: Score | ((old: Score) => Score)): Score | undefined {
    const id = this.idToChange(item);
    const previous = this.scoreAt(id);
    let wanted: unknown = score;
    if (typeof score === "function") {
      if (previous === undefined) return undefined;
      wanted = this.callBack(score as (old: Score) => Score, previous);
    }
    const checked = checkScore<Score>(this.scoreType, wanted);
    if (previous !== undefined) this.write(item, id, checked);
    return previous;
  }

  /** Inserts the item unless it is in the queue. Gives whether it did. O(log n). */
  pushIfAbsent(item: Item, score?: Score): boolean {
    return this.pushIfBetter(item, score, undefined);
  }

  /** Inserts the item, or raises its score. Gives whether it wrote. O(log n). */
  pushIfHigher(item: Item, score?: Score): boolean {
    return this.pushIfBetter(item, score, "max");
  }

  /** Inserts the item, or lowers its score: a decrease-key. Gives whether it wrote. O(log n). */
  pushIfLower(item: Item, score?: Score): boolean {
    return this.pushIfBetter(item, score, "min");
  }

  /** Takes the item out and gives its score, or `undefined` if it was not there. O(log n). */
  remove(item: Item): Score | undefined {
    const id = this.idToChange(item);
    if (id === undefined) return undefined;
    const score = this.core.remove(id);
    this.table?.release(id);
    return score;
  }

  /** Figures for monitoring. O(n log n), to count the distinct scores. */
  stats(): Stats {
    return makeStats(this.created, this.updates, this.core.unordered().scores, this.ascending);
  }

  protected emptyCopy(options: object): this {
    return this.sibling(PriorityQueue, options);
  }

  protected override release(): void {
    super.release();
    this.fast = undefined;
  }

  protected createCore(): KeyedEngine<Score> {
    return createEngine(this.engine, this.engineSettings(true));
  }

  protected override lookUp(item: Item): Score | undefined {
    return this.scoreAt(this.idOf(item));
  }

  private idOf(item: Item): number | undefined {
    return this.table === undefined ? (item as number) : this.table.find(item);
  }

  private idToChange(item: Item): number | undefined {
    this.beforeChange();
    checkItem(this.u32Items, item);
    return this.idOf(item);
  }

  private scoreAt(id: number | undefined): Score | undefined {
    if (id === undefined) return undefined;
    return this.fast === undefined ? this.core.score(id) : this.fast.score(id);
  }

  private pushAny(item: Item, score: Score | undefined): Score | undefined {
    const checked = this.beforeWrite(item, score);
    return this.write(item, this.idOf(item), checked);
  }

  private write(item: Item, id: number | undefined, score: Score): Score | undefined {
    if (id === undefined) return this.insert(item, score);
    const previous =
      this.fast === undefined ? this.core.push(id, score) : this.fast.push(id, score);
    this.afterWrite();
    return previous;
  }

  /** With no `better`, nothing beats a score that is there. */
  private pushIfBetter(item: Item, score: Score | undefined, better: Order | undefined): boolean {
    const checked = this.beforeWrite(item, score);
    const id = this.idOf(item);
    const previous = this.scoreAt(id);
    if (previous !== undefined && !(better && this.isAhead(checked, previous, better)))
      return false;
    this.write(item, id, checked);
    return true;
  }
}

/**
 * A queue that holds each item once, and whose scores can be added to and changed. The highest
 * score is first unless `order` is `"min"`, and ties are first in, first out.
 *
 * @example
 * const jobs = new PriorityQueue<string>();
 * jobs.update("resize", 10);
 * jobs.update("email", 20);
 * jobs.update("resize", 15); // adds: now 25
 * jobs.pop(); // "resize"
 */
const TypedPriorityQueue = PriorityQueue as unknown as QueueConstructor<"PriorityQueue">;
type TypedPriorityQueue<Item = unknown, Score = number> = PriorityQueue<Item, Score>;

export { PriorityQueue as PriorityQueueClass, TypedPriorityQueue as PriorityQueue };
