import { Chains } from "./chains.ts";
import { codeOf, seedHash } from "./hash.ts";
import { Id, type KeyedTable } from "./item-table.ts";
import { PagedInts } from "./paged-ints.ts";

/** Each add earns the direct table this many items of reach, up to `MOST_EARNED`. */
const EARNED_PER_ADD = 16;
const MOST_EARNED = 2 ** 20;

/**
 * Holds each u32 item once, off the JS heap, in memory that follows the entries and not the largest
 * item. A small item is looked up directly, and a large one in hash chains. What counts as small
 * grows with the table, and an item stays where it was put. `Item` is always a number.
 */
export class U32Table<Item> implements KeyedTable<Item> {
  /** By item: its id plus one, or 0. */
  private readonly direct: PagedInts = new PagedInts();
  /** By id: its item, or if it is free the next free id. */
  private readonly items: PagedInts = new PagedInts();
  private chains: Chains | undefined = undefined;
  /** Ids below this have been handed out. */
  private used = 0;
  private count = 0;
  private firstFree: number = Id.Absent;
  private earned = 0;

  find(item: Item): number {
    const { direct } = this;
    const id = (item as number) < direct.length ? direct.get(item as number) - 1 : Id.Absent;
    return id !== Id.Absent || this.chains === undefined ? id : this.findHashed(item as number);
  }

  get(id: number): Item {
    return (this.items.get(id) >>> 0) as Item;
  }

  add(item: Item): number {
    const { items, firstFree } = this;
    if (this.used === items.length) items.cover(this.used + 1);
    const id = firstFree === Id.Absent ? this.used : firstFree;
    this.remember(item as number, id);
    if (firstFree === Id.Absent) this.used++;
    else this.firstFree = items.get(id);
    items.set(id, item as number);
    this.count++;
    return id;
  }

  release(id: number): Item {
    const item = this.get(id);
    this.forget(item as number, id);
    this.items.set(id, this.firstFree);
    this.firstFree = id;
    // Once empty, hand ids out in order again, which caches like.
    if (--this.count === 0) this.restart();
    return item;
  }

  replace(id: number, item: Item): number {
    this.forget(this.get(id) as number, id);
    this.remember(item as number, id);
    this.items.set(id, item as number);
    return id;
  }

  reserve(count: number): void {
    this.items.cover(count);
    this.direct.cover(2 * count);
  }

  clear(): void {
    this.chains?.clear(this.used);
    for (let id = 0; id < this.used; id++) {
      // What a free id holds is no item, but every cell is to be 0 anyway.
      const item = this.get(id) as number;
      if (item < this.direct.length) this.direct.set(item, 0);
    }
    this.count = 0;
    this.restart();
  }

  copyFrom(source: this): void {
    this.direct.copyFrom(source.direct);
    this.items.copyFrom(source.items);
    this.chains = source.chains?.clone();
    this.used = source.used;
    this.count = source.count;
    this.firstFree = source.firstFree;
  }

  private restart(): void {
    this.used = 0;
    this.firstFree = Id.Absent;
  }

  private findHashed(item: number): number {
    const { chains } = this;
    return chains === undefined || chains.count === 0 ? Id.Absent : chains.first(codeOf(item));
  }

  private remember(item: number, id: number): void {
    if (item < this.direct.length) this.direct.set(item, id + 1);
    else this.rememberLarge(item, id);
  }

  private rememberLarge(item: number, id: number): void {
    this.earned = Math.min(this.earned + EARNED_PER_ADD, MOST_EARNED);
    if (item < 2 * this.used + this.earned) {
      this.direct.cover(item + 1);
      this.direct.set(item, id + 1);
      return;
    }
    seedHash();
    this.chains ??= new Chains();
    this.chains.prepare(id);
    this.chains.link(id, codeOf(item));
  }

  private forget(item: number, id: number): void {
    const { direct, chains } = this;
    const isHashed =
      chains !== undefined && chains.count > 0 && (item >= direct.length || direct.get(item) === 0);
    if (isHashed) chains.unlink(id);
    else direct.set(item, 0);
  }
}
