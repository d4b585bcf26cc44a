/** Numbers on a hot path are enums, which a bundler inlines. It makes a constant a variable. */
export const enum Id {
  Absent = -1,
}

/** Turns items into the ids that engines hold, and back. */
export interface ItemTable<Item, Key = number> {
  get(id: Key): Item;
  /** If this throws, nothing has changed. */
  add(item: Item): Key;
  /** Frees an id and gives its item. The next `add` reuses the id that was freed last. */
  release(id: Key): Item;
  /** Puts another item in the place of an id's. Gives its id, which it keeps if it can. */
  replace(id: Key, item: Item): Key;
  /** Makes room for `count` items in all. */
  reserve(count: number): void;
  clear(): void;
  copyFrom(source: this): void;
}

/** A table that holds each item once. */
export interface KeyedTable<Item> extends ItemTable<Item> {
  /** The item's id, or `Id.Absent`. `OwnIds` cannot tell, and leaves that to the engine. */
  find(item: Item): number;
}

/** For an engine that can hold the items themselves. */
export class OwnIds<Item> implements ItemTable<Item, Item> {
  find(item: Item): Item {
    return item;
  }

  get(id: Item): Item {
    return id;
  }

  add(item: Item): Item {
    return item;
  }

  release(id: Item): Item {
    return id;
  }

  replace(_id: Item, item: Item): Item {
    return item;
  }

  reserve(): void {}

  clear(): void {}

  copyFrom(): void {}
}
