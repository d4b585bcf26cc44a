import { Id } from "../engine/engine.ts";
import type { ItemTable } from "./item-table.ts";
import { SlotTable } from "./slot-table.ts";

/**
 * For `"any"` items in the bucket heap, which has no slots but carries any u32 as an id. A small whole
 * number travels in its id, which spares a pop the cache miss of a table. The other items have slots
 * here, and the id's lowest bit says which kind it is.
 */
export class CarriedItems<Item> implements ItemTable<Item> {
  /** A free slot holds the one that was freed before it. */
  private readonly slots: SlotTable<Item | number> = new SlotTable(false);
  private free: number = Id.None;
  /** Slots below this have been handed out. */
  private used = 0;
  private count = 0;

  get areOwnIds(): boolean {
    return false;
  }

  idFor(item: Item): number {
    // Unlike ===, this tells -0 from 0.
    if (typeof item === "number" && Object.is(item & 0x3fffffff, item)) return item << 1;
    let slot = this.free;
    if (slot === Id.None) {
      this.slots.cover(this.used + 1);
      slot = this.used++;
    } else {
      this.free = this.slots.get(slot) as number;
    }
    this.slots.set(slot, item);
    this.count++;
    return (slot << 1) | 1;
  }

  get(id: number): Item {
    return ((id & 1) === 0 ? id >> 1 : this.slots.get(id >> 1)) as Item;
  }

  release(id: number): Item {
    if ((id & 1) === 0) return (id >> 1) as Item;
    const item = this.slots.get(id >> 1) as Item;
    this.slots.set(id >> 1, this.free);
    this.free = id >> 1;
    if (--this.count === 0) this.restart();
    return item;
  }

  clear(): void {
    this.slots.clear();
    this.restart();
  }

  copyFrom(source: this): void {
    this.slots.copyFrom(source.slots);
    this.free = source.free;
    this.used = source.used;
    this.count = source.count;
  }

  set(): void {}
  cover(): void {}

  /** Slots that are handed out in order are side by side in memory. */
  private restart(): void {
    this.free = Id.None;
    this.used = this.count = 0;
  }
}
