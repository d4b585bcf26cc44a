import { tooManyItems } from "../../errors.ts";
import { lengthened, MOST_VALUES } from "../../lengthened.ts";
import type { Comparator, Ordering } from "../engine.ts";
import { badDifference, type Column, naturalOrder } from "../score-type.ts";
import type { UndoLog } from "../undo-log.ts";
import { JsTree } from "./js-tree.ts";

/**
 * A winner tree for scores that no array of numbers can hold: bigints, and anything with a
 * comparator. A key is a score, or `undefined` in a vacant slot.
 *
 * A write makes all its comparisons first, and notes only which side won at each level. So a
 * comparator that throws finds nothing changed, and a write is undone by placing the old key with
 * the old sides.
 */
export class ComparingTree<Score> extends JsTree<Score | undefined, Score> {
  // biome-ignore format: eight vacant slots
  protected keys: Column<Score | undefined> = [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined];
  /** Doubles from the start. Emptying a slot stamps it too. */
  protected stamps: Column<number> = [-0, 0, 0, 0, 0, 0, 0, 0];
  private readonly compare: Comparator<Score>;
  private readonly log: UndoLog | undefined;
  /** The last recording that this tree took part in, and its stamp before that. */
  private recording: UndoLog["undoSteps"] = undefined;
  private stampBefore = 0;

  constructor(ordering: Ordering<Score>, capacity: number, log?: UndoLog) {
    super(ordering);
    this.capacity = capacity;
    this.compare = ordering.compare ?? naturalOrder;
    this.log = log;
  }

  push(slot: number, score: Score): void {
    if (slot >= this.used) this.open(slot);
    this.rewrite(slot, score);
  }

  rewrite(slot: number, score: Score | undefined): void {
    if (this.log?.undoSteps !== undefined) this.record(slot, this.log.undoSteps);
    this.stamp += this.step;
    this.write(slot, score, this.stamp);
  }

  remove(slot: number): void {
    this.rewrite(slot, undefined);
    if (this.size === 0 && this.log?.undoSteps === undefined) this.restart();
  }

  peek(): number {
    return this.winners[1];
  }

  pop(): number {
    const slot = this.peek();
    this.remove(slot);
    return slot;
  }

  has(slot: number): boolean {
    return slot < this.used && this.keys[slot] !== undefined;
  }

  scoreAt(slot: number): Score {
    return this.keys[slot] as Score;
  }

  protected blank(start: number, end: number): void {
    const { keys, stamps } = this;
    for (let slot = start; slot < end; slot++) {
      keys[slot] = undefined;
      stamps[slot] = 0;
    }
  }

  protected longerKeys(length: number): Column<Score | undefined> {
    if (length > MOST_VALUES) throw tooManyItems(MOST_VALUES);
    return lengthened(this.keys as Score[], length) as Score[];
  }

  protected createEmpty(): ComparingTree<Score> {
    return new ComparingTree(this.ordering, 0);
  }

  protected insertStamped(slot: number, key: Score, stamp: number): void {
    this.open(slot);
    this.write(slot, key, stamp);
  }

  /** Goes up the slot's path, to the first node that it neither wins nor had won. */
  private write(slot: number, key: Score | undefined, stamp: number): void {
    const { keys, stamps, winners, compare, sign } = this;
    let best = slot;
    let bestKey = key;
    let rival = slot ^ 1;
    let node = this.span + slot;
    let sides = 0;
    let side = 1;
    do {
      const rivalKey = keys[rival];
      let loses = rivalKey !== undefined;
      if (loses && bestKey !== undefined) {
        const difference: unknown = compare(rivalKey as Score, bestKey);
        if (typeof difference !== "number") throw badDifference(difference);
        // A branch, and not arithmetic, lets the processor fetch the next scores while it waits.
        if (difference * sign > 0) loses = false;
        else if (difference === 0) loses = stamps[rival] < (best === slot ? stamp : stamps[best]);
        else if (!(difference * sign < 0)) throw badDifference(difference);
      }
      if (loses) {
        best = rival;
        bestKey = rivalKey;
        sides |= side;
      }
      side <<= 1;
      node >>= 1;
      rival = winners[node ^ 1];
    } while (node > 1 && (best !== winners[node] || best === slot));
    this.place(slot, key, stamp, sides, node);
  }

  /** Bit n of `sides` is set if the sibling wins n levels above the leaf. `top` is the last node. */
  private place(
    slot: number,
    key: Score | undefined,
    stamp: number,
    sides: number,
    top: number,
  ): void {
    const { keys, winners } = this;
    this.size += +(key !== undefined) - +(keys[slot] !== undefined);
    keys[slot] = key;
    this.stamps[slot] = stamp;
    let best = slot;
    let rival = slot ^ 1;
    for (let node = (this.span + slot) >> 1, left = sides; node >= top; node >>= 1, left >>= 1) {
      best ^= (best ^ rival) & -(left & 1);
      winners[node] = best;
      rival = winners[node ^ 1];
    }
  }

  /**
   * Only a slot's first write needs a step, so the log never outgrows the tree. Undone last to
   * first, the steps leave each node as the first of them below it found it.
   */
  private record(slot: number, steps: (() => void)[]): void {
    if (this.recording !== steps) {
      this.recording = steps;
      this.stampBefore = this.stamp;
    }
    const key = this.keys[slot];
    const stamp = this.stamps[slot];
    if (stamp * this.step > this.stampBefore * this.step) return;
    let sides = 0;
    for (let node = this.span + slot, side = 1; node > 1; node >>= 1, side <<= 1) {
      if (this.winners[node >> 1] !== this.winnerOf(node)) sides |= side;
    }
    steps.push(() => this.place(slot, key, stamp, sides, 1));
  }
}
