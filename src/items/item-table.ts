/** Turns items into the ids that engines hold, and back. */
export interface ItemTable<Item> {
  /** Whether every item is its own id, so that lists of them need no turning. */
  readonly areOwnIds: boolean;
  get(id: number): Item;
  /** If this throws, nothing has changed. */
  add(item: Item): number;
  /** Frees an id and gives its item. The next `add` reuses the id that was freed last. */
  release(id: number): Item;
  /** Puts another item in the place of an id's. Gives its id, which it keeps if it can. */
  replace(id: number, item: Item): number;
  /** Makes room for `count` items in all. */
  reserve(count: number): void;
  clear(): void;
  copyFrom(source: this): void;
}
