import { Id } from "../engine/engine.ts";
import { intAt, type Paged, pagedInts, setInt } from "./paged.ts";

const enum ChainCount {
  AtFirst = 16,
}

/**
 * Hash chains from a well-mixed code to the ids that have it. They grow by Witold Litwin's linear
 * hashing, one chain at a time, so nothing is ever rehashed as a whole.
 *
 * A link is an id plus one, so that zeros are empty chains.
 */
export class Chains {
  private heads: Paged<number> = pagedInts();
  /** By id: its code, and the next link. */
  private rows: Paged<number> = pagedInts();
  private chains: number = ChainCount.AtFirst;
  /** The largest power of two that is at most `chains`. */
  private round: number = ChainCount.AtFirst;

  /** The first id with this code, or `Id.None`. */
  first(code: number): number {
    return this.seek(intAt(this.heads, this.chainOf(code)), code);
  }

  /** The next id with the code of this one, or `Id.None`. */
  next(id: number): number {
    return this.seek(intAt(this.rows, 2 * id + 1), intAt(this.rows, 2 * id));
  }

  /** Allocates room for one more id below `end`, when `count` are linked, so that `link` cannot fail. */
  prepare(end: number, count: number): void {
    this.rows.cover(2 * end);
    // Twice as many chains as ids keep most look-ups to one step.
    while (this.chains <= 2 * count) this.splitNext();
  }

  link(id: number, code: number): void {
    setInt(this.rows, 2 * id, code);
    this.prepend(id, code);
  }

  unlink(id: number): void {
    const { rows } = this;
    const chain = this.chainOf(intAt(rows, 2 * id));
    const next = intAt(rows, 2 * id + 1);
    let link = intAt(this.heads, chain);
    if (link === id + 1) {
      setInt(this.heads, chain, next);
      return;
    }
    while (intAt(rows, 2 * link - 1) !== id + 1) link = intAt(rows, 2 * link - 1);
    setInt(rows, 2 * link - 1, next);
  }

  /** Empties the chains of all ids below `end`, which must be all that are linked. */
  clear(end: number): void {
    // The row of an id that is not linked names some chain too, which does no harm.
    for (let row = Math.min(2 * end, this.rows.length) - 2; row >= 0; row -= 2) {
      setInt(this.heads, this.chainOf(intAt(this.rows, row)), 0);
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
    while (link !== 0 && intAt(rows, 2 * link - 2) !== code) link = intAt(rows, 2 * link - 1);
    return link + Id.None;
  }

  private prepend(id: number, code: number): void {
    const chain = this.chainOf(code);
    setInt(this.rows, 2 * id + 1, intAt(this.heads, chain));
    setInt(this.heads, chain, id + 1);
  }

  private splitNext(): void {
    const { heads, rows } = this;
    heads.cover(this.chains + 1);
    const chain = this.chains++ - this.round;
    if (this.chains === 2 * this.round) this.round *= 2;
    let link = intAt(heads, chain);
    setInt(heads, chain, 0);
    while (link !== 0) {
      const id = link - 1;
      link = intAt(rows, 2 * id + 1);
      this.prepend(id, intAt(rows, 2 * id));
    }
  }
}
