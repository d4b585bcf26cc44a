import type { ItemTable } from "./item-table.ts";
import { SlotTable } from "./slot-table.ts";

/**
 * For the bucket heap, which carries any u32 as an id and so spares a pop the cache miss of a table.
 * A u32 item is its own id. Among other items, a small whole number travels in its id and the rest
 * have slots; the id's lowest bit says which.
 */
export class CarriedItems<Item> implements ItemTable<Item> {
  private readonly slots: SlotTable<Item> | undefined;

  constructor(areU32: boolean) {
    this.slots = areU32 ? undefined : new SlotTable(false);
  }

  get areOwnIds(): boolean {
    return this.slots === undefined;
  }

  get(id: number): Item {
    if (this.slots === undefined) return id as Item;
    return (id & 1) === 0 ? ((id >> 1) as Item) : this.slots.get(id >> 1);
  }

  add(item: Item): number {
    if (this.slots === undefined) return item as number;
    // Unlike ===, this tells -0 from 0.
    if (typeof item === "number" && Object.is(item & 0x3fffffff, item)) return item << 1;
    return (this.slots.add(item) << 1) | 1;
  }

  release(id: number): Item {
    if (this.slots === undefined) return id as Item;
    return (id & 1) === 0 ? ((id >> 1) as Item) : this.slots.release(id >> 1);
  }

  replace(id: number, item: Item): number {
    if (this.slots === undefined || (id & 1) === 0) return this.add(item);
    this.slots.replace(id >> 1, item);
    return id;
  }

  reserve(count: number): void {
    this.slots?.reserve(count);
  }

  clear(): void {
    this.slots?.clear();
  }

  copyFrom(source: this): void {
    this.slots?.copyFrom(source.slots as SlotTable<Item>);
  }
}
