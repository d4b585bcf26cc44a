import type { PriorityQueue } from "../index.ts";

/** How often each ready or delayed item has been leased. It holds only those that have come back. */
export class Attempts<Item> {
  /** A queue for a map, since it grows in small steps and a server can save it. */
  counts: PriorityQueue<Item> | undefined = undefined;
  readonly #make: () => PriorityQueue<Item>;

  constructor(make: () => PriorityQueue<Item>) {
    this.#make = make;
  }

  of(item: Item): number {
    return this.counts?.score(item) ?? 0;
  }

  set(item: Item, attempts: number): void {
    this.counts ??= this.#make();
    this.counts.push(item, attempts);
  }

  forget(item: Item): void {
    this.counts?.remove(item);
  }

  clear(): void {
    this.counts?.dispose();
    this.counts = undefined;
  }
}
