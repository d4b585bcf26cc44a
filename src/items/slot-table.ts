import { tooManyItems } from "../errors.ts";
import { eightVacant, lengthened, MOST_VALUES, nextLength } from "../lengthened.ts";
import type { ItemTable } from "./item-table.ts";

/** Numbers on a hot path are enums, which a bundler inlines. It makes a constant a variable. */
export const enum Slot {
  Absent = -1,
}

export const enum Page {
  /** V8 takes such a page for a large object, which its young collector does not copy. */
  Shift = 14,
  Length = 1 << Shift,
  Mask = Length - 1,
}

/** Reserved pages of the JS heap are no longer free, unlike those of a typed array. */
const MOST_RESERVED = 2 ** 20;

/**
 * Gives each item that is added a slot, the lowest there are, and takes slots back for reuse. It
 * grows a page at a time, so that no call copies much. Many u32 items are kept off the JS heap.
 */
export class SlotTable<Item> implements ItemTable<Item> {
  /** An item, or in a free slot the number of the next free one. */
  private first: unknown[] = eightVacant();
  /** The first page and the others, once there are others. */
  private pages: unknown[][] | undefined = undefined;
  /** Slots below this have been handed out. */
  protected used = 0;
  /** How many of those have come back. */
  protected freed = 0;
  protected firstFree = 0;
  protected readonly areU32: boolean;

  constructor(areU32: boolean) {
    this.areU32 = areU32;
  }

  get areOwnIds(): boolean {
    return false;
  }

  /** The most items, unless they are u32. A multiple of the page. */
  protected get limit(): number {
    return MOST_VALUES;
  }

  get(slot: number): Item {
    return this.pageOf(slot)[slot & Page.Mask] as Item;
  }

  /** The slot that `add` will give. */
  nextSlot(): number {
    return this.freed > 0 ? this.firstFree : this.used;
  }

  add(item: Item): number {
    if (this.freed > 0) return this.reuse(item) | 0;
    const slot = this.used;
    if (slot < this.first.length) this.first[slot] = this.stored(item);
    else this.extend(slot)[slot & Page.Mask] = this.stored(item);
    this.used = (slot + 1) | 0;
    return slot;
  }

  release(slot: number): Item {
    const page = this.pageOf(slot);
    const item = page[slot & Page.Mask] as Item;
    page[slot & Page.Mask] = this.firstFree;
    this.firstFree = slot;
    // Once empty, hand slots out in order again, which keeps a tree low.
    if (++this.freed === this.used) this.freed = this.used = 0;
    return item;
  }

  replace(slot: number, item: Item): number {
    this.pageOf(slot)[slot & Page.Mask] = this.stored(item);
    return slot;
  }

  reserve(count: number): void {
    // A short first page grows by itself, which is cheaper for the many queues that stay small.
    if (count > Page.Length) this.addPages(this.areU32 ? count : Math.min(count, MOST_RESERVED));
  }

  clear(): void {
    for (let start = 0; !this.areU32 && start < this.used; start += Page.Length) {
      const page = this.pageOf(start);
      for (let at = Math.min(Page.Length, this.used - start) - 1; at >= 0; at--) page[at] = 0;
    }
    this.freed = this.used = 0;
  }

  copyFrom(source: this): void {
    this.pages = source.pages
      ?.slice(0, (source.used >> Page.Shift) + 1)
      .map((page) => page.slice());
    this.first = this.pages?.[0] ?? source.first.slice();
    this.used = source.used;
    this.freed = source.freed;
    this.firstFree = source.firstFree;
  }

  /** A u32 has no -0. */
  private stored(item: Item): unknown {
    return this.areU32 === true ? (item as number) >>> 0 : item;
  }

  private pageOf(slot: number): unknown[] {
    const { pages } = this;
    return pages === undefined ? this.first : pages[slot >> Page.Shift];
  }

  protected reuse(item: Item): number {
    const slot = this.firstFree;
    const page = this.pageOf(slot);
    this.firstFree = page[slot & Page.Mask] as number;
    page[slot & Page.Mask] = this.stored(item);
    this.freed--;
    return slot;
  }

  /** Gives the page for a new slot past the first page's end. */
  private extend(slot: number): unknown[] {
    if (slot < Page.Length) this.first = lengthened(this.first, nextLength(slot));
    else if ((slot & Page.Mask) === 0) this.addPages(slot + 1);
    return this.pageOf(slot);
  }

  private addPages(slots: number): void {
    if (slots > this.limit && !this.areU32) throw tooManyItems(this.limit);
    const pages = this.pages ?? [];
    const missing = Math.ceil(slots / Page.Length) - pages.length;
    if (missing <= 0) return;
    // One large buffer costs nothing until it is touched, unlike many small ones.
    const block = this.areU32 ? new Uint32Array(missing * Page.Length) : undefined;
    for (let start = 0; start < missing * Page.Length; start += Page.Length) {
      const held = pages.length === 0 ? this.first : [null];
      if (pages.length === 0) block?.set(held as number[]);
      const typed = block?.subarray(start, start + Page.Length) as unknown[] | undefined;
      pages.push(typed ?? lengthened(held, Page.Length));
    }
    this.pages = pages;
    this.first = pages[0];
  }
}
