import { tooManyItems } from "../api/errors.ts";
import { Id } from "../engine/engine.ts";
import type { Column } from "../engine/score-type.ts";
import { eightVacant, filledWith, lengthened, MOST_VALUES } from "../runtime/lengthened.ts";
import type { ItemTable } from "./item-table.ts";
import { Page, Paged } from "./paged.ts";

const enum Room {
  /** The `room` that `clear` keeps, since clearing this many slots costs less than growing to them again. */
  Usual = 256,
}

/** Keeps each item under the slot that a tree chose for it. A free slot holds 0. */
export class SlotTable<Item> implements ItemTable<Item> {
  private items: Paged<unknown>;
  /** The slots below this are ready. It follows the most items since the table was cleared. */
  room = 0;
  private readonly areU32: boolean;

  constructor(areU32: boolean) {
    this.areU32 = areU32;
    this.items = new Paged(eightVacant(), areU32 ? lengthenedU32s : (lengthened as never));
  }

  get areOwnIds(): boolean {
    return false;
  }

  /** The most items, unless they are u32. */
  protected get limit(): number {
    return MOST_VALUES;
  }

  idFor(_item: Item, size: number): number {
    if (size >= this.room) this.cover(size + 1);
    return Id.None;
  }

  set(slot: number, item: Item): void {
    // A u32 has no -0.
    this.items.pageOf(slot)[slot & Page.Mask] =
      this.areU32 === true ? (item as number) >>> 0 : item;
  }

  get(slot: number): Item {
    return this.items.pageOf(slot)[slot & Page.Mask] as Item;
  }

  release(slot: number): Item {
    const page = this.items.pageOf(slot);
    const item = page[slot & Page.Mask] as Item;
    page[slot & Page.Mask] = 0;
    return item;
  }

  cover(count: number): void {
    if (count <= this.room) return;
    if (count > this.limit && !this.areU32) throw tooManyItems(this.limit);
    this.items.cover(Math.max(count, count > 8 ? Room.Usual : 0));
    this.setRoom(Math.min(Math.max(count, 2 * this.room, Room.Usual), this.items.length));
  }

  protected setRoom(room: number): void {
    this.room = room;
  }

  clear(): void {
    for (let start = 0; !this.areU32 && start < this.room; start += Page.Length) {
      (this.items.pageOf(start) as unknown[]).fill(0, 0, this.room - start);
    }
    this.room = Math.min(this.room, Room.Usual);
  }

  /** It leaves out the slots from `room` on, which must be free. */
  copyFrom(source: this, room: number = source.room): void {
    this.items = source.items.clone(room);
    this.room = room;
  }
}

/** A plain array is the cheapest to make, but many u32 items are kept off the JS heap. */
function lengthenedU32s(page: Column<unknown>, length: number): Column<unknown> {
  if (length < Page.Length) return lengthened(page as unknown[], length);
  return filledWith(new Uint32Array(length), page as number[]);
}
