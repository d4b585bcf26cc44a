import { PagedInts } from "./paged-ints.ts";
import { Slot } from "./slot-table.ts";

const FIRST_CHAINS = 16;

/**
 * Hash chains from a well-mixed code to the ids that have it. They grow by Witold Litwin's linear
 * hashing, one chain at a time, so nothing is ever rehashed as a whole.
 *
 * A link is an id plus one, so that zeros are empty chains.
 */
export class Chains {
  private heads: PagedInts = new PagedInts();
  /** By id: its code, and the next link. */
  private rows: PagedInts = new PagedInts();
  private chains: number = FIRST_CHAINS;
  /** The largest power of two that is at most `chains`. */
  private round: number = FIRST_CHAINS;

  constructor() {
    this.heads.cover(FIRST_CHAINS);
  }

  /** The first id with this code, or `Slot.Absent`. */
  first(code: number): number {
    return this.seek(this.heads.get(this.chainOf(code)), code);
  }

  /** The next id with the code of this one, or `Slot.Absent`. */
  next(id: number): number {
    return this.seek(this.rows.get(2 * id + 1), this.rows.get(2 * id));
  }

  /** Does all that can fail in linking an id up to `highestId`, beside `count` others. */
  prepare(highestId: number, count: number): void {
    this.rows.cover(2 * highestId + 2);
    // Twice as many chains as ids keep most look-ups to one step.
    while (this.chains <= 2 * count) this.splitNext();
  }

  link(id: number, code: number): void {
    this.rows.set(2 * id, code);
    this.prepend(id, code);
  }

  unlink(id: number): void {
    const { rows } = this;
    const chain = this.chainOf(rows.get(2 * id));
    const next = rows.get(2 * id + 1);
    let link = this.heads.get(chain);
    if (link === id + 1) {
      this.heads.set(chain, next);
      return;
    }
    while (rows.get(2 * link - 1) !== id + 1) link = rows.get(2 * link - 1);
    rows.set(2 * link - 1, next);
  }

  reserve(count: number, linked: number): void {
    this.rows.cover(2 * count);
    this.heads.cover(2 * count);
    if (linked > 0 || 2 * count <= this.chains) return;
    this.chains = 2 * count;
    this.round = 1 << (31 - Math.clz32(this.chains));
  }

  /** Empties the chains of all ids below `end`, which must be all that are linked. */
  clear(end: number): void {
    // The row of an id that is not linked names some chain too, which does no harm.
    for (let row = Math.min(2 * end, this.rows.length & ~1) - 2; row >= 0; row -= 2) {
      this.heads.set(this.chainOf(this.rows.get(row)), 0);
    }
  }

  clone(): Chains {
    const copy = new Chains();
    copy.heads = this.heads.clone();
    copy.rows = this.rows.clone();
    copy.chains = this.chains;
    copy.round = this.round;
    return copy;
  }

  /** One more bit of the code counts if its chain has been split. No branch could predict that. */
  private chainOf(code: number): number {
    const { round } = this;
    const chain = code & (2 * round - 1);
    return chain - (round & ((this.chains - 1 - chain) >> 31));
  }

  private seek(start: number, code: number): number {
    const { rows } = this;
    let link = start;
    while (link !== 0 && rows.get(2 * link - 2) !== code) link = rows.get(2 * link - 1);
    return link + Slot.Absent;
  }

  private prepend(id: number, code: number): void {
    const chain = this.chainOf(code);
    this.rows.set(2 * id + 1, this.heads.get(chain));
    this.heads.set(chain, id + 1);
  }

  private splitNext(): void {
    const { heads, rows } = this;
    heads.cover(this.chains + 1);
    const chain = this.chains++ - this.round;
    if (this.chains === 2 * this.round) this.round *= 2;
    let link = heads.get(chain);
    heads.set(chain, 0);
    while (link !== 0) {
      const id = link - 1;
      link = rows.get(2 * id + 1);
      this.prepend(id, rows.get(2 * id));
    }
  }
}
