import type { PriorityQueue } from "../index.ts";

/** How often each ready or delayed item has been leased. Items with no attempts are not stored. */
export class Attempts<Item> {
  /**
   * A queue is used as the map, because it grows without long pauses and a server can snapshot it.
   */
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
