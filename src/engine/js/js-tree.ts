import { filledWith, lengthenedDoubles, lengthenedInts } from "../../runtime/lengthened.ts";
import { withScores } from "../columns.ts";
import { type Columns, Id, type KeyedEngine, type Ordering } from "../engine.ts";
import { type Column, signOf } from "../score-type.ts";

export const enum Span {
  Least = 8,
  /** A plain array is far cheaper to make, but V8 limits its length and counts it as JS heap. */
  MostInPlainArray = 1 << 18,
}

const enum Sequence {
  /** A slot's sequence number is stored with its rank times this added. */
  PerRank = 2 ** 44,
  /** When to renumber. It is well below `PerRank`, since a call that logs undo steps cannot do so midway. */
  Renumber = 2 ** 42,
}

/**
 * What the two binary winner trees in JS have in common. An entry stays in its slot for life, with
 * its key and the sequence number of its last write, the lower of which wins a tie. Node 1 is the
 * root, and node `span + slot` a leaf.
 *
 * Invariant: a node names the better of the slots that its two children name. A vacant slot loses to
 * every other.
 *
 * Only subclasses write keys: if shared code wrote both kinds of array, V8 would box the arrays of doubles.
 */
export abstract class JsTree<Key, Score> implements KeyedEngine<Score> {
  size = 0;
  capacity = 0;
  protected abstract keys: Column<Key>;
  protected abstract sequences: Column<number>;
  /** By node, above the leaves. */
  protected winners: Column<number> = [0, 0, 0, 4, 0, 2, 4, 6];
  /** The number of leaves, a power of two. */
  protected span: number = Span.Least;
  /** No slot from this one on has been written since the tree was empty. */
  protected opened = 0;
  /** The slot that was freed last. */
  protected free: number = Id.None;
  /** Of the last write. */
  protected sequence = 0;
  /** From one sequence number to the next: 1, or -1 if the newest of equal scores is first. */
  protected readonly step: number;
  protected readonly sign: number;
  protected readonly ordering: Ordering<Score>;

  protected constructor(ordering: Ordering<Score>) {
    this.ordering = ordering;
    this.step = ordering.lifo ? -1 : 1;
    this.sign = signOf(ordering.order);
  }

  abstract push(id: number, score: Score, rank?: number): number;
  abstract rewrite(slot: number, score: Score, rank?: number): void;
  abstract remove(slot: number): void;
  abstract pop(): number;
  abstract peek(): number;
  abstract clear(): void;
  abstract scoreAt(slot: number): Score | undefined;
  protected abstract has(slot: number): boolean;

  /** The free slot that was freed before this one. */
  protected abstract nextFree(slot: number): number;

  /** An empty tree of the same class and ordering. */
  protected abstract createEmpty(): JsTree<Key, Score>;

  grow(capacity: number): void {
    this.capacity = capacity;
  }

  peekScore(): Score {
    return this.scoreAt(this.peek()) as Score;
  }

  rankAt(slot: number): number {
    return Math.round(this.sequences[slot] / Sequence.PerRank) | 0;
  }

  /** Removes nothing: a second tree orders the winners of the subtrees beside the paths of the listed entries. */
  leading(count: number): Columns<Score> {
    const slots = new Uint32Array(count);
    const contest = this.createEmpty();
    const subtrees: number[] = [];
    const enter = (node: number): void => {
      const slot = this.winnerOf(node);
      if (!this.has(slot)) return;
      // To keep tie order, pass the stored sequence number as a fractional rank, and have `push` add 0 to it.
      const rank = this.sequences[slot] / Sequence.PerRank;
      contest.sequence = -this.step;
      contest.push(subtrees.push(node) - 1, this.scoreAt(slot) as Score, rank);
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
    const { sequences, step } = this;
    // The slots are often nearly sorted already. A plain array's sort is faster then, but a typed one's is not.
    const slots = Array.from(this.occupied()).sort((a, b) => (sequences[a] - sequences[b]) * step);
    return withScores(this, this.ordering.scoreType, new Uint32Array(slots));
  }

  copyFrom(source: this): void {
    source.peek();
    const { span } = source;
    this.keys = source.keys.slice(0, span);
    this.sequences = source.sequences.slice(0, span);
    this.winners = source.winners.slice(0, span);
    this.span = span;
    this.size = source.size;
    this.opened = source.opened;
    this.sequence = source.sequence;
    this.free = source.free;
    this.grow(source.capacity);
  }

  dispose(): void {}

  freeSlots(): number[] {
    const slots: number[] = [];
    for (let slot = this.free; slot !== Id.None; slot = this.nextFree(slot)) slots.push(slot);
    return slots.reverse();
  }

  protected nextSequence(rank: number): number {
    this.sequence += this.step;
    return this.sequence + rank * Sequence.PerRank;
  }

  /** The slot's sequence number without its rank. */
  protected sequenceAt(slot: number): number {
    return this.sequences[slot] - this.rankAt(slot) * Sequence.PerRank;
  }

  /** Closes the gaps between sequence numbers, before those reach into the ranks. No order changes. */
  protected renumberIfDue(): void {
    if (this.sequence * this.step >= Sequence.Renumber) this.renumber();
  }

  protected renumber(): void {
    const { ids } = this.inWriteOrder();
    this.sequence = 0;
    for (const slot of ids) this.sequences[slot] = this.nextSequence(this.rankAt(slot));
  }

  protected winnerOf(node: number): number {
    return node < this.span ? this.winners[node] : node - this.span;
  }

  /** It passes over vacant subtrees, so a tree that was once large costs little. */
  private occupied(): Uint32Array {
    const slots = new Uint32Array(this.size);
    for (let slot = 0, count = 0, width = 1; slot < this.opened; slot += width, width = 1) {
      if (this.has(slot)) {
        slots[count++] = slot;
        continue;
      }
      this.peek();
      let node = this.span + slot;
      for (; node % 2 === 0 && !this.has(this.winners[node >> 1]); node >>= 1) width *= 2;
    }
    return slots;
  }
}

export function longerDoubles(column: Column<number>, length: number): Column<number> {
  if (staysPlain(column, length)) return lengthenedDoubles(column as number[], length);
  return filledWith(new Float64Array(length), column);
}

export function longerInts(column: Column<number>, length: number): Column<number> {
  if (staysPlain(column, length)) return lengthenedInts(column as number[], length);
  return filledWith(new Int32Array(length), column);
}

function staysPlain(column: Column<number>, length: number): boolean {
  return length <= Span.MostInPlainArray && Array.isArray(column);
}
