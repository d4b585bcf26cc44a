import { Loan } from "./entries.ts";
import type { Watcher } from "./timeline.ts";

/** Finds the leases of an item, wherever they are on the timeline. */
export class LoansByItem<Item, Score> implements Watcher<unknown> {
  /** An item seldom has more than one. */
  readonly #loans = new Map<Item, Loan<Item, Score> | Set<Loan<Item, Score>>>();

  onAdd(key: unknown): void {
    if (!(key instanceof Loan)) return;
    const others = this.#loans.get(key.item);
    if (others instanceof Set) others.add(key);
    else this.#loans.set(key.item, others === undefined ? key : new Set([others, key]));
  }

  onCancel(key: unknown): void {
    if (!(key instanceof Loan)) return;
    const loans = this.#loans.get(key.item);
    if (loans instanceof Set) loans.delete(key);
    if (!(loans instanceof Set) || loans.size === 0) this.#loans.delete(key.item);
  }

  /** With no item, those of every item. */
  of(item: Item | undefined): Loan<Item, Score>[] {
    const found = item === undefined ? [...this.#loans.values()] : [this.#loans.get(item) ?? []];
    return found.flatMap((loans) => (loans instanceof Set ? [...loans] : loans));
  }

  clear(): void {
    this.#loans.clear();
  }
}
