import { lengthenedDoubles, lengthenedInts } from "../../lengthened.ts";
import { popEach, pushEach, withScores } from "../columns.ts";
import type { Columns, KeyedEngine, Ordering } from "../engine.ts";
import { type Column, signOf } from "../score-type.ts";

export const enum Span {
  Least = 8,
  /** A plain array is far cheaper to make, but V8 limits its length and counts it as JS heap. */
  MostInPlainArray = 1 << 18,
}

/**
 * What the two binary winner trees in JS have in common. An entry stays in its slot for life, with
 * its key and the stamp of its last write; the lower stamp wins a tie. Node 1 is the root, and node
 * `span + slot` a leaf.
 *
 * Invariant: a node names the slot that one of its two children does, and that is the better one.
 * A vacant slot loses to every other.
 *
 * Only subclasses write keys: V8 would convert the arrays of a loop that met both kinds to one.
 */
export abstract class JsTree<Key, Score> implements KeyedEngine<Score> {
  size = 0;
  capacity = 0;
  protected abstract keys: Column<Key>;
  protected abstract stamps: Column<number>;
  /** By node, above the leaves. */
  protected winners: Column<number> = [0, 0, 0, 4, 0, 2, 4, 6];
  /** The number of leaves, a power of two. */
  protected span: number = Span.Least;
  /** No slot from this one on has been written since the tree was empty. */
  protected used = 0;
  /** Of the last write. */
  protected stamp = 0;
  /** From one stamp to the next: 1, or -1 if the newest of equal scores is first. */
  protected readonly step: number;
  protected readonly sign: number;
  protected readonly ordering: Ordering<Score>;

  protected constructor(ordering: Ordering<Score>) {
    this.ordering = ordering;
    this.step = ordering.lifo ? -1 : 1;
    this.sign = signOf(ordering.order);
  }

  abstract push(slot: number, score: Score): void;
  abstract rewrite(slot: number, score: Score): void;
  abstract remove(slot: number): void;
  abstract pop(): number;
  abstract peek(): number;
  abstract has(slot: number): boolean;
  abstract scoreAt(slot: number): Score;

  /** Makes slots vacant, and leaves the nodes alone. */
  protected abstract blank(start: number, end: number): void;

  protected abstract longerKeys(length: number): Column<Key>;

  /** An empty tree of the same class and ordering. */
  protected abstract createEmpty(): JsTree<Key, Score>;

  /** Inserts an entry that has its stamp already. */
  protected abstract insertStamped(slot: number, key: Key, stamp: number): void;

  grow(capacity: number): void {
    this.capacity = capacity;
  }

  peekScore(): Score {
    return this.scoreAt(this.peek());
  }

  replaceFirst(slot: number, score: Score): void {
    this.rewrite(slot, score);
  }

  pushMany(entries: Columns<Score>): void {
    pushEach(this, entries);
  }

  popMany(count: number): Columns<Score> {
    return popEach(this, this.ordering.scoreType, count);
  }

  /** The next entry is the winner of one of the subtrees that the paths of earlier ones passed by. */
  leading(count: number): Columns<Score> {
    const slots = new Uint32Array(count);
    const contest = this.createEmpty();
    const subtrees: number[] = [];
    const enter = (node: number): void => {
      const slot = this.winnerOf(node);
      if (!this.has(slot)) return;
      contest.insertStamped(subtrees.push(node) - 1, this.keys[slot], this.stamps[slot]);
    };
    this.peek();
    enter(1);
    for (let index = 0; index < count; index++) {
      const subtree = subtrees[contest.pop()];
      slots[index] = this.winnerOf(subtree);
      for (let node = this.span + slots[index]; node > subtree; node >>= 1) enter(node ^ 1);
    }
    return withScores(this, this.ordering.scoreType, slots);
  }

  unordered(): Columns<Score> {
    return withScores(this, this.ordering.scoreType, this.occupied());
  }

  inWriteOrder(): Columns<Score> {
    const { stamps, step } = this;
    const slots = this.occupied().sort((a, b) => (stamps[a] - stamps[b]) * step);
    return withScores(this, this.ordering.scoreType, slots);
  }

  clear(): void {
    this.blank(0, this.used);
    this.size = 0;
    this.restart();
  }

  copyFrom(source: this): void {
    source.peek();
    const { span } = source;
    this.keys = source.keys.slice(0, span);
    this.stamps = source.stamps.slice(0, span);
    this.winners = source.winners.slice(0, span);
    this.span = span;
    this.size = source.size;
    this.used = source.used;
    this.stamp = source.stamp;
    this.grow(source.capacity);
  }

  dispose(): void {}

  /** Before a slot is written that is not below `used`. */
  protected open(slot: number): void {
    while (slot >= this.span) this.widen();
    this.used = slot + 1;
  }

  /** For an empty tree. One that proved too high starts low again. */
  protected restart(): void {
    if (this.span > Span.Least && this.used > 0 && 4 * this.used <= this.span) {
      this.span = 2;
      this.winners[1] = 0;
      while (this.span < Span.Least) this.widen();
    }
    this.used = 0;
  }

  protected winnerOf(node: number): number {
    return node < this.span ? this.winners[node] : node - this.span;
  }

  /** All allocation comes before any change. */
  protected lengthen(length: number): void {
    const keys = this.longerKeys(length);
    const stamps = longerDoubles(this.stamps, length);
    this.winners = staysPlain(this.winners, length)
      ? lengthenedInts(this.winners as number[], length)
      : filledWith(new Int32Array(length), this.winners);
    this.keys = keys;
    this.stamps = stamps;
  }

  /** Makes the tree the left half of one twice as wide. */
  private widen(): void {
    const { span } = this;
    if (span === this.winners.length) this.lengthen(span * (span < 64 ? 8 : span < 4096 ? 4 : 2));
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

  /** It passes over vacant subtrees, so a tree that was once large costs little. */
  private occupied(): Uint32Array {
    const slots = new Uint32Array(this.size);
    let count = 0;
    const visit = (node: number): void => {
      if (!this.has(this.winnerOf(node))) return;
      if (node >= this.span) {
        slots[count++] = node - this.span;
        return;
      }
      visit(2 * node);
      visit(2 * node + 1);
    };
    this.peek();
    visit(1);
    return slots;
  }
}

export function longerDoubles(column: Column<number>, length: number): Column<number> {
  if (staysPlain(column, length)) return lengthenedDoubles(column as number[], length);
  return filledWith(new Float64Array(length), column);
}

function staysPlain(column: Column<number>, length: number): boolean {
  return length <= Span.MostInPlainArray && Array.isArray(column);
}

function filledWith(longer: Int32Array | Float64Array, column: Column<number>): Column<number> {
  longer.set(column);
  return longer;
}
