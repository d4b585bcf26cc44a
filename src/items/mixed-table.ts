import type { ItemTable } from "./item-table.ts";
import { SlotTable } from "./slot-table.ts";

/**
 * For an engine that takes any u32 for an id. A small whole number, such as the index of a node,
 * travels in its id, and only other items need a slot. The id's lowest bit says which.
 */
export class MixedTable<Item> implements ItemTable<Item> {
  private readonly slots: SlotTable<Item> = new SlotTable();

  get(id: number): Item {
    return (id & 1) === 0 ? ((id >> 1) as Item) : this.slots.get(id >> 1);
  }

  add(item: Item): number {
    // Unlike ===, this tells -0 from 0.
    if (typeof item === "number" && Object.is(item & 0x3fffffff, item)) return item << 1;
    return (this.slots.add(item) << 1) | 1;
  }

  release(id: number): Item {
    return (id & 1) === 0 ? ((id >> 1) as Item) : this.slots.release(id >> 1);
  }

  replace(id: number, item: Item): number {
    if ((id & 1) === 0) return this.add(item);
    this.slots.replace(id >> 1, item);
    return id;
  }

  reserve(count: number): void {
    this.slots.reserve(count);
  }

  clear(): void {
    this.slots.clear();
  }

  copyFrom(source: this): void {
    this.slots.copyFrom(source.slots);
  }
}
