import { nextLength } from "../../lengthened.ts";
import type { Ordering } from "../engine.ts";
import { type Column, zeroOf } from "../score-type.ts";
import { JsTree, longerDoubles, longerInts, Span } from "./js-tree.ts";

/**
 * A winner tree of numbers: the JS engine, and where a small queue begins. `Score` is always a
 * number, and a key is a score times `sign`. A vacant slot has infinity for both key and stamp.
 *
 * New slots are played together at the next read. Only the nodes above the played ones are kept up,
 * and their right-hand siblings, which all name the first slot that is not played.
 */
export class NumberTree<Score> extends JsTree<number, Score> {
  protected keys: Column<number> = [0.5, 0, 0, 0, 0, 0, 0, 0];
  protected stamps: Column<number> = [0.5, 0, 0, 0, 0, 0, 0, 0];
  /** An even number. A write below it is played at once. */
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

  push(slot: number, score: Score): void {
    if (slot > this.opened || slot === this.keys.length) this.reach(slot);
    if (slot >= this.opened) this.opened = (slot + 1) | 0;
    this.size = (this.size + 1) | 0;
    this.keys[slot] = (score as number) * this.sign;
    this.restamp(slot);
  }

  rewrite(slot: number, score: Score): void {
    this.keys[slot] = (score as number) * this.sign;
    this.restamp(slot);
  }

  remove(slot: number): void {
    this.keys[slot] = this.stamps[slot] = Infinity;
    if (slot < this.played) this.replay(slot);
    if (--this.size === 0) this.clear();
  }

  peek(): number {
    if (this.played < this.opened) this.playNewSlots();
    return this.winners[1];
  }

  pop(): number {
    const slot = this.peek();
    const { keys, stamps, winners } = this;
    keys[slot] = stamps[slot] = Infinity;
    // It had won its whole path, so unlike `replay` this has no end to look for.
    let best = slot ^ 1;
    for (let node = ((this.span + slot) | 0) >> 1; node > 1; node >>= 1) {
      winners[node] = best;
      best = this.better(keys, stamps, best, winners[node ^ 1]);
    }
    winners[1] = best;
    this.size = (this.size - 1) | 0;
    if (this.size === 0) this.clear();
    return slot;
  }

  has(slot: number): boolean {
    return slot < this.opened && this.stamps[slot] !== Infinity;
  }

  scoreAt(slot: number): Score {
    return (this.keys[slot] * this.sign + this.zero) as Score;
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.played = source.played;
  }

  clear(): void {
    this.size = this.opened = this.played = 0;
    this.span = Span.Least;
  }

  protected createEmpty(): NumberTree<Score> {
    return new NumberTree(this.ordering, 0);
  }

  protected insertStamped(slot: number, key: number, stamp: number): void {
    this.stamp = stamp - this.step;
    this.push(slot, (key * this.sign) as Score);
  }

  /** It takes no score, which V8 would have to box where it does not inline this. */
  private restamp(slot: number): void {
    this.stamps[slot] = this.stamp += this.step;
    if (slot < this.played) this.replay(slot);
  }

  /** Makes room for a slot, and leaves vacant those that it skips. */
  private reach(slot: number): void {
    while (slot >= this.keys.length) this.lengthen(nextLength(this.keys.length));
    this.blank(this.opened, slot);
  }

  private lengthen(length: number): void {
    this.stamps = longerDoubles(this.stamps, length);
    this.keys = longerDoubles(this.keys, length);
  }

  private blank(start: number, end: number): void {
    const { keys, stamps } = this;
    for (let slot = start; slot < end; slot++) keys[slot] = stamps[slot] = Infinity;
  }

  /** Plays a changed slot's path, up to the first node that it neither wins nor had won. */
  private replay(slot: number): void {
    const { keys, stamps, winners } = this;
    let best = slot;
    let rival = slot ^ 1;
    for (let node = ((this.span + slot) | 0) >> 1; node > 0; node >>= 1) {
      best = this.better(keys, stamps, best, rival);
      if (best === winners[node] && best !== slot) return;
      winners[node] = best;
      rival = winners[node ^ 1];
    }
  }

  private playNewSlots(): void {
    if (this.opened > this.span) this.widen();
    const { keys, stamps, winners, span } = this;
    const end = (this.opened + 1) & ~1;
    this.blank(this.opened, Math.min(end + 1, span));
    let first = (span + this.played) >> 1;
    let last = (span + end - 1) >> 1;
    for (let node = first, slot = 2 * first - span; node <= last; node++, slot += 2) {
      winners[node] = this.better(keys, stamps, slot, slot + 1);
    }
    while (first > 1) {
      if ((last & 1) === 0) winners[last + 1] = end;
      first >>= 1;
      last >>= 1;
      for (let node = first; node <= last; node++) {
        winners[node] = this.better(keys, stamps, winners[2 * node], winners[2 * node + 1]);
      }
    }
    // Last, so that a read which a full stack cuts short is done again.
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
    stamps: Column<number>,
    slot: number,
    other: number,
  ): number {
    const key = keys[slot];
    const otherKey = keys[other];
    const loses = key === otherKey ? +(stamps[other] < stamps[slot]) : +(otherKey < key);
    return slot ^ ((slot ^ other) & -loses);
  }
}

/** The least power of two that is at least `slots`. */
function spanFor(slots: number): number {
  return 1 << (32 - Math.clz32(slots - 1));
}
