/** Well short of the array length at which V8 ends the process instead of throwing. */
const SLOT_LIMIT = 2 ** 26;

/** Gives each item that is added a small id of its own, and takes ids back for reuse. */
export class SlotTable<Item> {
  protected slots: (Item | undefined)[] = [];
  /** Ids below this have been handed out. */
  protected used = 0;
  /** A stack. A list through the slots would make every reuse wait for a cache miss. */
  private freeIds: number[] = [];
  protected freeCount = 0;

  /** The id that an item already has. Here none does: every push is a new entry. */
  find(_item: Item): number | undefined {
    return undefined;
  }

  get(id: number): Item {
    return this.slots[id] as Item;
  }

  /** Gives an id in use to another item. */
  replace(id: number, item: Item): void {
    this.slots[id] = item;
  }

  add(item: Item): number {
    const id = this.freeCount > 0 ? this.freeIds[--this.freeCount] : this.newId();
    this.slots[id] = item;
    return id;
  }

  /** Frees an id and gives its item. */
  release(id: number): Item {
    const item = this.slots[id] as Item;
    this.slots[id] = undefined;
    this.freeIds[this.freeCount++] = id;
    // Once empty, hand ids out in order again, which caches like.
    if (this.freeCount === this.used) this.freeCount = this.used = 0;
    return item;
  }

  clear(): void {
    if (this.used > 0) this.shrink();
  }

  /** Clears it, and gives its memory back. */
  shrink(): void {
    this.slots = [];
    this.freeIds = [];
    this.freeCount = this.used = 0;
  }

  copyFrom(source: this): void {
    this.slots = source.slots.slice(0, source.used);
    this.freeIds = source.freeIds.slice(0, source.freeCount);
    this.used = source.used;
    this.freeCount = source.freeCount;
  }

  private newId(): number {
    if (this.used === SLOT_LIMIT) throw tooManyItems(SLOT_LIMIT);
    return this.used++;
  }
}

export function tooManyItems(limit: number): RangeError {
  return new RangeError(`No room for another item: this class holds ${limit} at most`);
}
