import type { KeyedTable } from "./item-table.ts";

/** For u32 items that serve as an engine's ids. It has nothing to store. */
export class OwnIds<Item> implements KeyedTable<Item> {
  readonly areOwnIds: boolean = true;

  /** A u32 has no -0. */
  idFor(item: Item): number {
    return (item as number) >>> 0;
  }

  find(item: Item): number {
    return this.idFor(item);
  }

  get(id: number): Item {
    return id as Item;
  }

  release(id: number): Item {
    return id as Item;
  }

  set(): void {}
  cover(): void {}
  clear(): void {}
  copyFrom(): void {}
}
