import type { Ordering } from "../engine.ts";
import { type Column, zeroOf } from "../score-type.ts";
import { JsTree, longerDoubles, Span } from "./js-tree.ts";

/** With more new slots than this, one pass over them all beats a replay for each. */
const enum Replays {
  Most = 3,
}

/**
 * A winner tree of numbers: the JS engine, and where a small queue begins. `Score` is always a
 * number, and a key is a score times `sign`. A vacant slot has infinity for both key and stamp.
 */
export class NumberTree<Score> extends JsTree<number, Score> {
  /** Whether a push has come between pops, as it does in a search or a simulation. */
  hasRefilled = false;
  protected keys: Column<number> = vacantSlots();
  protected stamps: Column<number> = vacantSlots();
  /** The slots from here to `used` are played together, at the next read. */
  private played = 0;
  private readonly zero: number;

  constructor(ordering: Ordering<Score>, capacity: number) {
    super(ordering);
    this.zero = zeroOf(ordering.scoreType);
    this.grow(capacity);
  }

  /** Typed arrays can fail to be allocated, so that has to happen here. */
  override grow(capacity: number): void {
    if (capacity > Span.MostInPlainArray && capacity > this.winners.length) {
      this.lengthen(2 ** (32 - Math.clz32(capacity - 1)));
    }
    this.capacity = capacity;
  }

  push(slot: number, score: Score): void {
    if (slot >= this.used) this.open(slot);
    else this.hasRefilled = true;
    this.size++;
    this.rewrite(slot, score);
  }

  rewrite(slot: number, score: Score): void {
    this.keys[slot] = (score as number) * this.sign;
    this.stamps[slot] = this.stamp += this.step;
    if (slot < this.played) this.replay(slot);
  }

  remove(slot: number): void {
    this.keys[slot] = this.stamps[slot] = Infinity;
    if (slot < this.played) this.replay(slot);
    if (--this.size === 0) this.restart();
  }

  peek(): number {
    if (this.played < this.used) this.playNewSlots();
    return this.winners[1];
  }

  pop(): number {
    const slot = this.peek();
    this.remove(slot);
    return slot;
  }

  has(slot: number): boolean {
    return slot < this.used && this.stamps[slot] !== Infinity;
  }

  scoreAt(slot: number): Score {
    return (this.keys[slot] * this.sign + this.zero) as Score;
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.played = source.played;
  }

  protected override restart(): void {
    super.restart();
    this.played = 0;
  }

  protected blank(start: number, end: number): void {
    const { keys, stamps } = this;
    for (let slot = start; slot < end; slot++) keys[slot] = stamps[slot] = Infinity;
  }

  protected longerKeys(length: number): Column<number> {
    return longerDoubles(this.keys, length);
  }

  protected createEmpty(): NumberTree<Score> {
    return new NumberTree(this.ordering, 0);
  }

  protected insertStamped(slot: number, key: number, stamp: number): void {
    this.stamp = stamp - this.step;
    this.push(slot, (key * this.sign) as Score);
  }

  /** Plays a changed slot's path, up to the first node that it neither wins nor had won. */
  private replay(slot: number): void {
    const { keys, stamps, winners } = this;
    let best = slot;
    let rival = slot ^ 1;
    for (let node = (this.span + slot) >> 1; node > 0; node >>= 1) {
      best = better(keys, stamps, best, rival);
      if (best === winners[node] && best !== slot) return;
      winners[node] = best;
      rival = winners[node ^ 1];
    }
  }

  private playNewSlots(): void {
    const { keys, stamps, winners, span, played, used } = this;
    this.played = used;
    if (used - played <= Replays.Most) {
      for (let slot = played; slot < used; slot++) this.replay(slot);
      return;
    }
    let first = (span + played) >> 1;
    let last = (span + used - 1) >> 1;
    for (let node = first; node <= last; node++) {
      winners[node] = better(keys, stamps, 2 * node - span, 2 * node + 1 - span);
    }
    while (first > 1) {
      first >>= 1;
      last >>= 1;
      for (let node = first; node <= last; node++) {
        winners[node] = better(keys, stamps, winners[2 * node], winners[2 * node + 1]);
      }
    }
  }
}

function vacantSlots(): number[] {
  return [Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity, Infinity];
}

/** By arithmetic, because a branch on random keys is mispredicted half the time. */
function better(keys: Column<number>, stamps: Column<number>, slot: number, other: number): number {
  const key = keys[slot];
  const otherKey = keys[other];
  const loses = key === otherKey ? +(stamps[other] < stamps[slot]) : +(otherKey < key);
  return slot ^ ((slot ^ other) & -loses);
}
