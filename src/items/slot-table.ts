import { Id } from "../engine/engine.ts";
import type { Column } from "../engine/score-type.ts";
import { tooManyItems } from "../errors.ts";
import { eightVacant, filledWith, lengthened, MOST_VALUES } from "../lengthened.ts";
import type { ItemTable } from "./item-table.ts";
import { Page, Paged } from "./paged.ts";

/** Keeps each item under the slot that a tree chose for it. A free slot holds 0. */
export class SlotTable<Item> implements ItemTable<Item> {
  private items: Paged<unknown>;
  /** The most items that it has held since it was cleared. A tree chooses no slot from this one on. */
  protected used = 0;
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
    if (size >= this.used) this.cover(size + 1);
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
    if (count > this.items.length) this.grow(count);
    if (count > this.used) this.used = count;
  }

  clear(): void {
    for (let slot = 0; !this.areU32 && slot < this.used; slot++) {
      this.items.pageOf(slot)[slot & Page.Mask] = 0;
    }
    this.used = 0;
  }

  /** It leaves out the slots from `used` on, which must be free. */
  copyFrom(source: this, used: number = source.used): void {
    this.items = source.items.clone(used);
    this.used = used;
  }

  private grow(count: number): void {
    if (count > this.limit && !this.areU32) throw tooManyItems(this.limit);
    this.items.cover(count);
  }
}

/** A plain array is the cheapest to make, but many u32 items are kept off the JS heap. */
function lengthenedU32s(page: Column<unknown>, length: number): Column<unknown> {
  if (length < Page.Length) return lengthened(page as unknown[], length);
  return filledWith(new Uint32Array(length), page as number[]);
}
