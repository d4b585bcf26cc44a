/** Finds the leases of an item, wherever they are on the timeline. */
export class LoansByItem<Item, Loan extends { readonly item: Item }> {
  /** An item seldom has more than one. */
  readonly #loans = new Map<Item, Loan | Set<Loan>>();

  add(loan: Loan): void {
    const others = this.#loans.get(loan.item);
    if (others instanceof Set) others.add(loan);
    else this.#loans.set(loan.item, others === undefined ? loan : new Set([others, loan]));
  }

  delete(loan: Loan): void {
    const loans = this.#loans.get(loan.item);
    if (loans instanceof Set) loans.delete(loan);
    if (!(loans instanceof Set) || loans.size === 0) this.#loans.delete(loan.item);
  }

  /** With no item, those of every item. */
  of(item: Item | undefined): Loan[] {
    const found = item === undefined ? [...this.#loans.values()] : [this.#loans.get(item) ?? []];
    return found.flatMap((loans) => (loans instanceof Set ? [...loans] : loans));
  }

  clear(): void {
    this.#loans.clear();
  }
}
