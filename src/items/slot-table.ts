/** Well short of the array length at which V8 ends the process instead of throwing. */
const SLOT_LIMIT = 2 ** 26;

/** Gives each item that is added a small id of its own, and takes ids back for reuse. */
export class SlotTable<Item> {
  /** An item, or in a free slot the next free id. */
  private slots: (Item | number)[] = [];
  protected firstFree = -1;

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
    const id = this.firstFree;
    if (id < 0) return this.append(item);
    this.firstFree = this.slots[id] as number;
    this.slots[id] = item;
    return id;
  }

  /** Frees an id and gives its item. */
  release(id: number): Item {
    const item = this.slots[id] as Item;
    this.slots[id] = this.firstFree;
    this.firstFree = id;
    return item;
  }

  clear(): void {
    this.slots = [];
    this.firstFree = -1;
  }

  copyFrom(source: this): void {
    this.slots = source.slots.slice();
    this.firstFree = source.firstFree;
  }

  private append(item: Item): number {
    if (this.slots.length === SLOT_LIMIT) throw tooManyItems(SLOT_LIMIT);
    return this.slots.push(item) - 1;
  }
}

export function tooManyItems(limit: number): RangeError {
  return new RangeError(`No room for another item: this class holds ${limit} at most`);
}
