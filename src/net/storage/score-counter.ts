import { randomInt } from "node:crypto";

const MIN_SLOTS = 64;
/** A slot is three words: the two halves of a score, then its count, which is 0 if it is free. */
const SLOT_WORDS = 3;
const MOST_WAITING = 64;

/**
 * Counts the distinct scores of a changing queue, in O(1) a change.
 *
 * It is a linear-probing hash table, at most half full. A `Map` will not do: V8 leaves deleted keys
 * in their bucket until the table fills, so in a large one a score that keeps coming and going
 * makes each lookup slower than the last.
 */
export class ScoreCounter {
  private used = 0;
  private words = new Int32Array(MIN_SLOTS * SLOT_WORDS);
  private mask = MIN_SLOTS - 1;
  /** Random, so that no fixed set of scores always collides. */
  private readonly seed = randomInt(2 ** 30);
  /**
   * How many changes are buffered. They are applied together, so that their cache misses overlap.
   */
  private waiting = 0;
  private readonly scores = new BigInt64Array(MOST_WAITING);
  private readonly halves = new Int32Array(this.scores.buffer);
  /**
   * 1 or -1 for each buffered change. The last element stores the result of the prefetching reads
   * in `settle`, so that the optimiser cannot drop them.
   */
  private readonly changes = new Int32Array(MOST_WAITING + 1);

  /** How many different scores there are. */
  get distinct(): number {
    this.settle();
    return this.used;
  }

  /** Counts one more entry with this score. */
  add(score: bigint): void {
    this.note(score, 1);
  }

  /** Counts one entry fewer with this score, which must have been added. */
  remove(score: bigint): void {
    this.note(score, -1);
  }

  /** Makes room for so many different scores. Pages that stay empty cost nothing. */
  reserve(count: number): void {
    if (2 * count > this.mask) this.resize(2 ** (32 - Math.clz32(2 * count)));
  }

  private note(score: bigint, change: 1 | -1): void {
    this.scores[this.waiting] = score;
    this.changes[this.waiting] = change;
    if (++this.waiting === MOST_WAITING) this.settle();
  }

  private settle(): void {
    const { words, halves, changes, waiting } = this;
    this.waiting = 0;
    let read = 0;
    for (let at = 0; at < waiting; at++) {
      read |= words[this.hashSlot(halves[2 * at], halves[2 * at + 1]) * SLOT_WORDS + 2];
    }
    changes[MOST_WAITING] = read;
    for (let at = 0; at < waiting; at++)
      this.count(halves[2 * at], halves[2 * at + 1], changes[at]);
  }

  private count(low: number, high: number, change: number): void {
    const { words } = this;
    const slot = this.find(low, high);
    const at = slot * SLOT_WORDS;
    const before = words[at + 2];
    words[at + 2] = before + change;
    if (before === 0) {
      words[at] = low;
      words[at + 1] = high;
      if (++this.used * 2 > this.mask) this.resize(2 * (this.mask + 1));
    } else if (before + change === 0) {
      this.used--;
      this.closeGap(slot);
    }
  }

  private hashSlot(low: number, high: number): number {
    let hash = Math.imul(low ^ this.seed, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ high, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    return (hash ^ (hash >>> 16)) & this.mask;
  }

  /** The slot that holds the score, or else the free one where it belongs. */
  private find(low: number, high: number): number {
    const { words, mask } = this;
    for (let slot = this.hashSlot(low, high); ; slot = (slot + 1) & mask) {
      const at = slot * SLOT_WORDS;
      if (words[at + 2] === 0 || (words[at] === low && words[at + 1] === high)) return slot;
    }
  }

  /** Moves back each later score whose probe would otherwise stop at the freed slot. */
  private closeGap(freed: number): void {
    const { words, mask } = this;
    let gap = freed;
    for (let slot = (gap + 1) & mask; words[slot * SLOT_WORDS + 2] > 0; slot = (slot + 1) & mask) {
      const at = slot * SLOT_WORDS;
      const probed = (slot - this.hashSlot(words[at], words[at + 1])) & mask;
      if (probed < ((slot - gap) & mask)) continue;
      this.fill(gap, words, at);
      words[at + 2] = 0;
      gap = slot;
    }
  }

  private resize(slots: number): void {
    const old = this.words;
    this.words = new Int32Array(slots * SLOT_WORDS);
    this.mask = slots - 1;
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + 2] > 0) this.fill(this.find(old[at], old[at + 1]), old, at);
    }
  }

  private fill(slot: number, source: Int32Array, at: number): void {
    for (let word = 0; word < SLOT_WORDS; word++) {
      this.words[slot * SLOT_WORDS + word] = source[at + word];
    }
  }
}
