/** Turns items into the ids that engines hold, and back. */
export interface ItemTable<Item> {
  /** Whether every item is its own id, so that lists of them need no turning. */
  readonly areOwnIds: boolean;
  /** Only in tables with slots: `set` accepts any slot below this number without a call of `idFor` first. */
  readonly room?: number;
  /**
   * The id under which to push an item, to an engine that has `size` entries. `Id.None` lets the
   * engine choose. This does all that can fail, and `set` follows once the engine has the entry.
   */
  idFor(item: Item, size: number): number;
  /** `code` spares a `KeyedTable` hashing the item again. */
  set(id: number, item: Item, code?: number): void;
  get(id: number): Item;
  /** Gives the item of an entry that has left the engine, and lets go of it. */
  release(id: number): Item;
  /** Allocates room for `count` items in all, so that a failure comes before the queue is changed. */
  cover(count: number): void;
  clear(): void;
  copyFrom(source: this): void;
}

/** A table that holds each item once, and can find it. */
export interface KeyedTable<Item> extends ItemTable<Item> {
  /** The id of a checked item, or `Id.None`. Where items are their own ids, only the engine knows if it is there. */
  find(item: Item, code: number): number;
}
