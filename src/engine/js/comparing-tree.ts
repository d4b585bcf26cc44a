import { tooManyItems } from "../../errors.ts";
import { eightVacant, lengthened, MOST_VALUES, nextLength } from "../../lengthened.ts";
import type { Comparator, Ordering } from "../engine.ts";
import { badDifference, type Column, naturalOrder } from "../score-type.ts";
import type { UndoLog } from "../undo-log.ts";
import { JsTree, longerDoubles, longerInts, Span } from "./js-tree.ts";

/**
 * A winner tree for scores that no array of numbers can hold: bigints, and anything with a
 * comparator. A key is a score, or `undefined` in a vacant slot.
 *
 * A write changes only its slot and the nodes on its path. So a key, a stamp and one bit a level,
 * for the side that had won, are all that `restore` needs to undo it, with no comparison.
 */
export class ComparingTree<Score> extends JsTree<Score | undefined, Score> {
  protected keys: Column<Score | undefined> = eightVacant();
  /** Doubles from the start. Emptying a slot stamps it too. */
  protected stamps: Column<number> = [-0, 0, 0, 0, 0, 0, 0, 0];
  private readonly compare: Comparator<Score>;
  private readonly log: UndoLog;
  /** The last recording that this tree took part in, and its stamp before that. */
  private recording: UndoLog["undoSteps"] = undefined;
  private stampBefore = 0;

  constructor(ordering: Ordering<Score>, capacity: number, log: UndoLog) {
    super(ordering);
    this.capacity = capacity;
    this.compare = ordering.compare ?? naturalOrder;
    this.log = log;
  }

  push(slot: number, score: Score): void {
    if (slot >= this.opened) this.open(slot);
    this.rewrite(slot, score);
    this.size++;
  }

  rewrite(slot: number, score: Score | undefined): void {
    if (this.log.undoSteps !== undefined) this.record(slot, this.log.undoSteps);
    this.stamp += this.step;
    this.writeLeaf(slot, score, this.stamp);
  }

  remove(slot: number): void {
    this.rewrite(slot, undefined);
    if (--this.size === 0 && this.log.undoSteps === undefined) this.restart();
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
    return slot < this.opened && this.keys[slot] !== undefined;
  }

  scoreAt(slot: number): Score {
    return this.keys[slot] as Score;
  }

  clear(): void {
    this.blank(0, this.opened);
    this.size = 0;
    this.restart();
  }

  protected createEmpty(): ComparingTree<Score> {
    return new ComparingTree(this.ordering, 0, { undoSteps: undefined });
  }

  protected insertStamped(slot: number, key: Score, stamp: number): void {
    this.open(slot);
    this.writeLeaf(slot, key, stamp);
    this.size++;
  }

  private open(slot: number): void {
    while (slot >= this.span) this.widen();
    this.opened = slot + 1;
  }

  /** For an empty tree. One that proved too high starts low again. */
  private restart(): void {
    if (this.opened > 0 && this.span > Span.Least && 4 * this.opened <= this.span) {
      this.span = 2;
      this.winners[1] = 0;
      this.open(Span.Least - 1);
    }
    this.opened = 0;
  }

  /** Makes the tree the left half of one twice as wide. */
  private widen(): void {
    const { span } = this;
    if (span === this.keys.length) this.lengthen(nextLength(span));
    const { winners } = this;
    for (let width = span >> 1, leaves = 2; width > 0; width >>= 1, leaves <<= 1) {
      for (let index = 0; index < width; index++) {
        winners[2 * width + index] = winners[width + index];
        winners[3 * width + index] = span + index * leaves;
      }
    }
    this.blank(span, 2 * span);
    this.span = 2 * span;
  }

  /** The keys come last, since their length stands for all. */
  private lengthen(length: number): void {
    if (length > MOST_VALUES) throw tooManyItems(MOST_VALUES);
    this.stamps = longerDoubles(this.stamps, length);
    this.winners = longerInts(this.winners, length);
    this.keys = lengthened(this.keys as Score[], length) as Score[];
  }

  private blank(start: number, end: number): void {
    const { keys, stamps } = this;
    for (let slot = start; slot < end; slot++) {
      keys[slot] = undefined;
      stamps[slot] = 0;
    }
  }

  /** Goes up the slot's path, to the first node that it neither wins nor had won. */
  private writeLeaf(slot: number, key: Score | undefined, stamp: number): void {
    const { keys, stamps, winners, compare, sign } = this;
    let best = slot;
    let rival = slot ^ 1;
    let node = (this.span + slot) | 0;
    let sides = 0;
    try {
      for (let side = 1; node > 1; side <<= 1) {
        const rivalKey = keys[rival];
        if (rivalKey !== undefined) {
          const bestKey = best === slot ? key : keys[best];
          const difference: unknown = bestKey === undefined ? -sign : compare(rivalKey, bestKey);
          if (typeof difference !== "number") throw badDifference(difference);
          // By arithmetic, because a branch on random keys is mispredicted half the time.
          const loses = difference
            ? +(difference * sign < 0)
            : +winsTie(difference, stamps[rival], best === slot ? stamp : stamps[best]);
          best ^= (best ^ rival) & -loses;
        }
        const winner = winners[node >> 1];
        if (winner === best && best !== slot) break;
        sides |= side & -+(winner === rival);
        node >>= 1;
        winners[node] = best;
        rival = winners[node ^ 1];
      }
    } catch (error) {
      this.restore(slot, keys[slot], stamps[slot], sides, node);
      throw error;
    }
    keys[slot] = key;
    stamps[slot] = stamp;
  }

  /** Bit n of `sides` is set if the sibling had won n levels above the leaf. `top` is the last node. */
  private restore(
    slot: number,
    key: Score | undefined,
    stamp: number,
    sides: number,
    top: number,
  ): void {
    this.keys[slot] = key;
    this.stamps[slot] = stamp;
    for (let node = this.span + slot, left = sides; node > top; node >>= 1, left >>= 1) {
      this.winners[node >> 1] = this.winnerOf(node ^ (left & 1));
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
      steps.push(this.resize.bind(this, this.size));
    }
    const key = this.keys[slot];
    const stamp = this.stamps[slot];
    if (stamp * this.step > this.stampBefore * this.step) return;
    let sides = 0;
    for (let node = this.span + slot, side = 1; node > 1; node >>= 1, side <<= 1) {
      if (this.winners[node >> 1] !== this.winnerOf(node)) sides |= side;
    }
    steps.push(this.restore.bind(this, slot, key, stamp, sides, 1));
  }

  private resize(size: number): void {
    this.size = size;
  }
}

/** For a difference that is neither below nor above 0. */
function winsTie(difference: number, stamp: number, other: number): boolean {
  if (difference !== 0) throw badDifference(difference);
  return stamp < other;
}
