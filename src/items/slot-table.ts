import { tooManyItems } from "../errors.ts";
import { lengthened } from "../lengthened.ts";
import { Id, type ItemTable } from "./item-table.ts";

/** Keeps the items within a default JS heap. */
const SLOT_LIMIT = 2 ** 26;
const enum Page {
  Shift = 13,
  Length = 1 << Shift,
  Mask = Length - 1,
}

/**
 * Gives each item that is added a small id of its own, and takes ids back for reuse. It grows a
 * page at a time, so that no call copies much.
 */
export class SlotTable<Item> implements ItemTable<Item> {
  /** An item, or in a free slot the id of the next free one. */
  // biome-ignore format: room for eight items, of any type from the start
  private first: unknown[] = [null, null, null, null, null, null, null, null];
  /** The first page and the others, once there are others. */
  private pages: unknown[][] | undefined = undefined;
  /** Ids below this have been handed out. */
  protected used = 0;
  /** How many of those have come back. */
  protected freed = 0;
  private firstFree: number = Id.Absent;

  get(id: number): Item {
    return this.pageOf(id)[id & Page.Mask] as Item;
  }

  add(item: Item): number {
    if (this.freed > 0) return this.reuse(item) | 0;
    const id = this.used;
    if (id < this.first.length) this.first[id] = item;
    else this.extend(id)[id & Page.Mask] = item;
    this.used = (id + 1) | 0;
    return id;
  }

  release(id: number): Item {
    const page = this.pageOf(id);
    const item = page[id & Page.Mask] as Item;
    page[id & Page.Mask] = this.firstFree;
    this.firstFree = id;
    // Once empty, hand ids out in order again, which caches like.
    if (++this.freed === this.used) this.freed = this.used = 0;
    return item;
  }

  replace(id: number, item: Item): number {
    this.pageOf(id)[id & Page.Mask] = item;
    return id;
  }

  reserve(count: number): void {
    // A short first page grows by itself, which is cheaper for the many queues that stay small.
    const end = Math.min(count, SLOT_LIMIT);
    while (end > Page.Length && this.pageCount() * Page.Length < end) this.addPage();
  }

  clear(): void {
    for (let start = 0; start < this.used; start += Page.Length) {
      const page = this.pageOf(start);
      for (let at = Math.min(Page.Length, this.used - start) - 1; at >= 0; at--) page[at] = 0;
    }
    this.freed = this.used = 0;
  }

  copyFrom(source: this): void {
    this.pages = source.pages?.map((page) => page.slice());
    this.first = this.pages?.[0] ?? source.first.slice();
    this.used = source.used;
    this.freed = source.freed;
    this.firstFree = source.firstFree;
  }

  private pageOf(id: number): unknown[] {
    const { pages } = this;
    return pages === undefined ? this.first : pages[id >> Page.Shift];
  }

  private pageCount(): number {
    return this.pages?.length ?? 0;
  }

  private reuse(item: Item): number {
    const id = this.firstFree;
    const page = this.pageOf(id);
    this.firstFree = page[id & Page.Mask] as number;
    page[id & Page.Mask] = item;
    this.freed--;
    return id;
  }

  /** Gives the page for an id past the first page's end. */
  private extend(id: number): unknown[] {
    if (id < Page.Length) this.first = lengthened(this.first, Math.min(4 * id, Page.Length));
    else if (id >> Page.Shift >= this.pageCount()) this.reserveNext(id);
    return this.pageOf(id);
  }

  private reserveNext(id: number): void {
    if (id === SLOT_LIMIT) throw tooManyItems(SLOT_LIMIT);
    while (id >> Page.Shift >= this.pageCount()) this.addPage();
  }

  private addPage(): void {
    if (this.first.length < Page.Length) this.first = lengthened(this.first, Page.Length);
    this.pages ??= [this.first];
    this.pages.push(lengthened([null], Page.Length));
  }
}
