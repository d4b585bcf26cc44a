import type { Loan } from "./loan.ts";

/** Bounds the pause in which recent leases are indexed. */
const MOST_RECENT = 1024;

/**
 * Finds the leases of an item, wherever they are on the timeline. That is seldom asked, and most
 * leases end soon, so a lease is indexed only once it has lasted or somebody asks.
 */
export class LoansByItem<Item, Score> {
  /** An item seldom has more than one. */
  readonly #indexed = new Map<Item, Loan<Item, Score> | Set<Loan<Item, Score>>>();
  /** Oldest first, with gaps for those that have ended. */
  #recent: (Loan<Item, Score> | undefined)[] = [];

  add(loan: Loan<Item, Score>): void {
    if (this.#recent.length === MOST_RECENT) this.#indexRecent();
    loan.position = this.#recent.push(loan) - 1;
  }

  has(loan: Loan<Item, Score>): boolean {
    return loan.position >= 0;
  }

  delete(loan: Loan<Item, Score>): void {
    const { item, position } = loan;
    loan.position = -1;
    if (this.#recent[position] === loan) {
      this.#recent[position] = undefined;
      return;
    }
    const loans = this.#indexed.get(item);
    if (loans instanceof Set) loans.delete(loan);
    if (!(loans instanceof Set) || loans.size === 0) this.#indexed.delete(item);
  }

  /** With no item, those of every item. */
  of(item: Item | undefined): Loan<Item, Score>[] {
    this.#indexRecent();
    const indexed = this.#indexed;
    const found = item === undefined ? [...indexed.values()] : [indexed.get(item) ?? []];
    return found.flatMap((loans) => (loans instanceof Set ? [...loans] : loans));
  }

  clear(): void {
    this.#indexed.clear();
    this.#recent = [];
  }

  #indexRecent(): void {
    for (const loan of this.#recent) {
      if (loan === undefined) continue;
      const others = this.#indexed.get(loan.item);
      if (others instanceof Set) others.add(loan);
      else this.#indexed.set(loan.item, others === undefined ? loan : new Set([others, loan]));
    }
    this.#recent = [];
  }
}
