import { randomInt } from "node:crypto";

const MIN_SLOTS = 64;
/** A slot is three words: the two halves of a score, then its count, which is 0 if it is free. */
const SLOT_WORDS = 3;

const wide = new BigInt64Array(1);
const halves = new Int32Array(wide.buffer);

/**
 * Counts the distinct scores of a changing queue, in O(1) a change.
 *
 * It is a linear-probing hash table, at most half full. A `Map` will not do: V8 leaves deleted keys
 * in their bucket until the table fills, so in a large one a score that keeps coming and going
 * makes each lookup slower than the last.
 */
export class ScoreCounter {
  /** How many different scores there are. */
  distinct = 0;

  private words = new Int32Array(MIN_SLOTS * SLOT_WORDS);
  private mask = MIN_SLOTS - 1;
  /** Random, so that no fixed set of scores always collides. */
  private readonly seed = randomInt(2 ** 30);

  /** Counts one more entry with this score. */
  add(score: bigint): void {
    wide[0] = score;
    const { words } = this;
    const at = this.find(halves[0], halves[1]) * SLOT_WORDS;
    if (words[at + 2]++ > 0) return;
    words[at] = halves[0];
    words[at + 1] = halves[1];
    if (++this.distinct * 2 > this.mask) this.resize(2 * (this.mask + 1));
  }

  /** Counts one entry fewer with this score, which must have been added. */
  remove(score: bigint): void {
    wide[0] = score;
    const slot = this.find(halves[0], halves[1]);
    if (--this.words[slot * SLOT_WORDS + 2] > 0) return;
    this.distinct--;
    this.closeGap(slot);
  }

  /** Makes room for so many different scores. Pages that stay empty cost nothing. */
  reserve(count: number): void {
    if (2 * count > this.mask) this.resize(2 ** (32 - Math.clz32(2 * count)));
  }

  private home(low: number, high: number): number {
    let hash = Math.imul(low ^ this.seed, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ high, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    return (hash ^ (hash >>> 16)) & this.mask;
  }

  /** The slot that holds the score, or else the free one where it belongs. */
  private find(low: number, high: number): number {
    const { words, mask } = this;
    for (let slot = this.home(low, high); ; slot = (slot + 1) & mask) {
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
      const probed = (slot - this.home(words[at], words[at + 1])) & mask;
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
