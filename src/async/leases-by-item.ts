import type { LeaseRecord } from "./lease-record.ts";

/** Bounds the pause in which recent leases are indexed. */
const MOST_RECENT = 1024;

/**
 * Finds the running leases of an item. That is seldom needed, and most leases end soon. So new
 * leases go into a plain array, and are indexed only when it is full or a look-up needs them.
 */
export class LeasesByItem<Item, Score> {
  /** An item seldom has more than one. */
  readonly #indexed = new Map<Item, LeaseRecord<Item, Score> | Set<LeaseRecord<Item, Score>>>();
  /** Oldest first, with gaps for those that have ended. */
  #recent: (LeaseRecord<Item, Score> | undefined)[] = [];

  add(lease: LeaseRecord<Item, Score>): void {
    if (this.#recent.length === MOST_RECENT) this.#indexRecent();
    lease.position = this.#recent.push(lease) - 1;
  }

  has(lease: LeaseRecord<Item, Score>): boolean {
    return lease.position >= 0;
  }

  delete(lease: LeaseRecord<Item, Score>): void {
    const { item, position } = lease;
    lease.position = -1;
    if (this.#recent[position] === lease) {
      this.#recent[position] = undefined;
      return;
    }
    const leases = this.#indexed.get(item);
    if (leases instanceof Set) leases.delete(lease);
    if (!(leases instanceof Set) || leases.size === 0) this.#indexed.delete(item);
  }

  /** The item's leases, or all leases if `item` is `undefined`. */
  of(item: Item | undefined): LeaseRecord<Item, Score>[] {
    this.#indexRecent();
    const indexed = this.#indexed;
    const found = item === undefined ? [...indexed.values()] : [indexed.get(item) ?? []];
    return found.flatMap((leases) => (leases instanceof Set ? [...leases] : leases));
  }

  clear(): void {
    this.#indexed.clear();
    this.#recent = [];
  }

  #indexRecent(): void {
    for (const lease of this.#recent) {
      if (lease === undefined) continue;
      const others = this.#indexed.get(lease.item);
      if (others instanceof Set) others.add(lease);
      else this.#indexed.set(lease.item, others === undefined ? lease : new Set([others, lease]));
    }
    this.#recent = [];
  }
}
