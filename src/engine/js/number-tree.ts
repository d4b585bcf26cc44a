import { nextLength } from "../../runtime/lengthened.ts";
import { Id, type Ordering } from "../engine.ts";
import { type Column, zeroOf } from "../score-type.ts";
import { JsTree, longerDoubles, longerInts, Span } from "./js-tree.ts";

const enum Sequence {
  /** A freed slot's sequence number is this plus the next free slot. Any number above `Last` means vacant. */
  Vacant = 2 ** 52,
  Last = 2 ** 51,
}

const enum Slots {
  /** How far past twice its size a tree opens slots for items that serve as their own. */
  Spare = 16,
}

/**
 * A winner tree of numbers: the JS engine, and where a small queue begins. `Score` is always a
 * number, and a key is a score times `sign`. A vacant slot has an infinite key.
 *
 * The nodes above new slots are computed (played) together at the next read. Only the ancestors of played
 * slots are valid, and their right-hand siblings, which name the first unplayed slot if they have no played one.
 */
export class NumberTree<Score> extends JsTree<number, Score> {
  protected keys: Column<number> = [0.5, 0, 0, 0, 0, 0, 0, 0];
  protected sequences: Column<number> = [0.5, 0, 0, 0, 0, 0, 0, 0];
  /** The slots below this even number have valid ancestors, so a write to one updates its path at once. */
  private played = 0;
  private readonly zero: number;

  constructor(ordering: Ordering<Score>, capacity: number) {
    super(ordering);
    this.zero = zeroOf(ordering.scoreType);
    this.grow(capacity);
  }

  /** Typed arrays can fail to be allocated, so that has to happen here. */
  override grow(capacity: number): void {
    if (capacity > Span.MostInPlainArray && capacity > this.keys.length) {
      const length = spanFor(capacity);
      this.winners = longerInts(this.winners, length);
      this.lengthen(length);
    }
    this.capacity = capacity;
  }

  tryReserve(slot: number, size: number): boolean {
    // A tree of one entry may become empty before the push, and then has no slot open.
    if (slot > 2 * size + Slots.Spare && (slot >= this.opened || this.size < 2)) return false;
    while (slot >= this.keys.length) this.lengthen(nextLength(this.keys.length));
    return true;
  }

  push(id: number, score: Score, rank: number = 0): number {
    const slot = id === Id.None ? this.takeFreeSlot() : id;
    if (slot > this.opened || slot === this.keys.length) this.reach(slot);
    if (slot >= this.opened) this.opened = (slot + 1) | 0;
    this.size = (this.size + 1) | 0;
    this.keys[slot] = (score as number) * this.sign;
    this.markWritten(slot, rank);
    return slot;
  }

  rewrite(slot: number, score: Score, rank: number = 0): void {
    this.keys[slot] = (score as number) * this.sign;
    this.markWritten(slot, rank);
  }

  remove(slot: number): void {
    this.vacate(slot);
    if (slot < this.played) this.replay(slot);
    if (--this.size === 0) this.clear();
  }

  peek(): number {
    if (this.played < this.opened) this.playNewSlots();
    return this.winners[1];
  }

  pop(): number {
    const slot = this.peek();
    const { keys, sequences, winners } = this;
    this.vacate(slot);
    // It had won its whole path, so unlike `replay` this has no end to look for.
    let best = slot ^ 1;
    for (let node = ((this.span + slot) | 0) >> 1; node > 1; node >>= 1) {
      winners[node] = best;
      best = this.better(keys, sequences, best, winners[node ^ 1]);
    }
    winners[1] = best;
    this.size = (this.size - 1) | 0;
    if (this.size === 0) this.clear();
    return slot;
  }

  override peekScore(): Score {
    const slot = this.peek();
    return (this.keys[slot] * this.sign + this.zero) as Score;
  }

  scoreAt(slot: number): Score | undefined {
    return this.has(slot) ? ((this.keys[slot] * this.sign + this.zero) as Score) : undefined;
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.played = source.played;
  }

  clear(): void {
    this.size = this.opened = this.played = 0;
    this.free = Id.None;
    this.span = Span.Least;
  }

  protected has(slot: number): boolean {
    return slot < this.opened && this.sequences[slot] <= Sequence.Last;
  }

  protected nextFree(slot: number): number {
    return (this.sequences[slot] - Sequence.Vacant) | 0;
  }

  protected createEmpty(): NumberTree<Score> {
    return new NumberTree(this.ordering, 0);
  }

  private takeFreeSlot(): number {
    const slot = this.free;
    if (slot === Id.None) return this.opened;
    this.free = this.nextFree(slot);
    return slot;
  }

  private vacate(slot: number): void {
    this.keys[slot] = Infinity;
    this.sequences[slot] = Sequence.Vacant + this.free;
    this.free = slot;
  }

  /** It takes no score, which V8 would have to box where it does not inline this. */
  private markWritten(slot: number, rank: number): void {
    this.sequences[slot] = this.nextSequence(rank);
    if (slot < this.played) this.replay(slot);
    this.renumberIfDue();
  }

  /** Makes room for a slot, and leaves vacant those that it skips. */
  private reach(slot: number): void {
    this.tryReserve(slot, slot);
    this.blank(this.opened, slot);
  }

  private lengthen(length: number): void {
    this.sequences = longerDoubles(this.sequences, length);
    this.keys = longerDoubles(this.keys, length);
  }

  private blank(start: number, end: number): void {
    const { keys, sequences } = this;
    for (let slot = start; slot < end; slot++) keys[slot] = sequences[slot] = Infinity;
  }

  /** Plays a changed slot's path, up to the first node that it neither wins nor had won. */
  private replay(slot: number): void {
    const { keys, sequences, winners } = this;
    let best = slot;
    let rival = slot ^ 1;
    for (let node = ((this.span + slot) | 0) >> 1; node > 0; node >>= 1) {
      best = this.better(keys, sequences, best, rival);
      if (best === winners[node] && best !== slot) return;
      winners[node] = best;
      rival = winners[node ^ 1];
    }
  }

  private playNewSlots(): void {
    if (this.opened > this.span) this.widen();
    const { keys, sequences, winners, span } = this;
    const end = (this.opened + 1) & ~1;
    this.blank(this.opened, Math.min(end + 1, span));
    let first = (span + this.played) >> 1;
    let last = (span + end - 1) >> 1;
    for (let node = first, slot = 2 * first - span; node <= last; node++, slot += 2) {
      winners[node] = this.better(keys, sequences, slot, slot + 1);
    }
    while (first > 1) {
      if ((last & 1) === 0) winners[last + 1] = end;
      first >>= 1;
      last >>= 1;
      for (let node = first; node <= last; node++) {
        winners[node] = this.better(keys, sequences, winners[2 * node], winners[2 * node + 1]);
      }
    }
    // Set last, so that if a stack overflow interrupts this method, the next read does it again.
    this.played = end;
  }

  private widen(): void {
    const span = spanFor(this.opened);
    if (span > this.winners.length) this.winners = longerInts(this.winners, this.keys.length);
    this.span = span;
    this.played = 0;
  }

  /** By arithmetic, because a branch on random keys is mispredicted half the time. */
  private better(
    keys: Column<number>,
    sequences: Column<number>,
    slot: number,
    other: number,
  ): number {
    const key = keys[slot];
    const otherKey = keys[other];
    const loses = key === otherKey ? +(sequences[other] < sequences[slot]) : +(otherKey < key);
    return slot ^ ((slot ^ other) & -loses);
  }
}

/** The least power of two that is at least `slots`. */
function spanFor(slots: number): number {
  return 1 << (32 - Math.clz32(slots - 1));
}
