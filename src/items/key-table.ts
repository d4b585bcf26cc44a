import { Chains } from "./chains.ts";
import { hashOf, isChained, seedHash } from "./hash.ts";
import { isLongKey, LongKeys } from "./long-keys.ts";
import { IntPage, PagedInts } from "./paged-ints.ts";
import { Slot, SlotTable } from "./slot-table.ts";
import { SteadyMap } from "./steady-map.ts";

/** V8's largest Map. It holds for every kind of `"any"` item, so that there is one limit to know. */
const MAP_LIMIT = 2 ** 24;
/** Each stray earns the table this much more reach. */
const REACH_PER_STRAY = 16;
const MOST_STRAYS = 2 ** 16;

/** Slots are owned so many at a time, by items up to this far past the size. */
const OWNED_AT_ONCE = 64;
/** With the most entries after them, they still fit the highest tree. */
const MOST_OWNED = 2 ** 25;

/**
 * Holds each item once, identified as a `Map` key is, and finds it in one of four ways. An item stays
 * where it was put.
 *
 * - While u32 items come counting up from 0, each owns the slot of its number. Nothing is stored, so
 *   only the engine knows whether such an item is there. Other items are listed, in the slots after.
 * - A small whole number has a cell of its own. What counts as small grows with the table, so
 *   memory follows the entries and not the largest item.
 * - What else `isChained` goes in hash chains, which unlike a Map grow in small steps, and allocate
 *   nothing as keys come and go.
 * - The rest goes in a Map, or among the `LongKeys`.
 */
export class KeyTable<Item> extends SlotTable<Item> {
  /** Items below this own their slots. A listed item's slot is this plus its place in the list. */
  owned = 0;
  /** By whole number below `reach`: its place plus one, or 0. */
  private cells: PagedInts | undefined = undefined;
  reach = 0;
  /** How many whole numbers were out of reach when they came, up to `MOST_STRAYS`. */
  private strays = 0;
  private chains: Chains | undefined = undefined;
  /** How many items the chains hold. */
  private chained = 0;
  /** Of the last item that was looked for in the chains. */
  private lastHash = 0;
  private mapped: SteadyMap<Item, number> | undefined = undefined;
  private longKeys: LongKeys | undefined = undefined;

  protected override get limit(): number {
    return MAP_LIMIT;
  }

  /** The item's slot, or `Slot.Absent`. */
  find(item: Item): number {
    if (this.owns(item)) return item | 0;
    const place = this.hasCell(item) ? (this.cells as PagedInts).get(item | 0) - 1 : Slot.Absent;
    return place >= 0 ? place + this.owned : this.findElsewhere(item);
  }

  override get(slot: number): Item {
    return slot < this.owned ? (slot as Item) : super.get(slot - this.owned);
  }

  hasList(): boolean {
    return this.used > 0;
  }

  /** The slot that the next item to be listed gets. */
  nextListed(): number {
    return (this.owned + this.nextSlot()) | 0;
  }

  /** Gives up the owned slots from `end` on, in which the engine has nothing. */
  disownFrom(end: number): void {
    if (this.used === 0 && end < this.owned) this.owned = end;
  }

  /**
   * Lets a u32 item own its slot, if that moves no listed item and leaves few slots vacant. A table whose
   * items were scattered does not start: a search that happened to begin near 0 would have V8 recompile.
   */
  offerSlot(item: number, size: number): void {
    const { owned } = this;
    if (owned === 0 && this.strays > 0) return;
    const isNear = item >= owned && item < Math.min(size, owned, MOST_OWNED) + OWNED_AT_ONCE;
    if (isNear && this.used === 0) this.owned = (item | (OWNED_AT_ONCE - 1)) + 1;
  }

  /** For a whole number below `reach`. If it is not there, the chains may still have it. */
  findInCell(item: number): number {
    const cell = (this.cells as PagedInts).pageOf(item)[item & IntPage.Mask];
    return cell === 0 ? Slot.Absent : (cell - 1 + this.owned) | 0;
  }

  canRelist(): boolean {
    return this.freed > 0 && this.chained === 0;
  }

  /** `addMissed` for the item that `findInCell` has missed, in the place that was freed last. */
  relist(item: number): number {
    const place = this.reuse(item as Item) | 0;
    (this.cells as PagedInts).pageOf(item)[item & IntPage.Mask] = (place + 1) | 0;
    return (place + this.owned) | 0;
  }

  override add(item: Item): number {
    this.find(item);
    return this.addMissed(item);
  }

  /** As `add`, for the item that `find` has just missed, which need not be hashed again. */
  addMissed(item: Item): number {
    if (this.owns(item)) return item | 0;
    if (!this.hasCell(item)) return this.addElsewhere(item) + this.owned;
    const place = super.add(item);
    (this.cells as PagedInts).set(item | 0, place + 1);
    return place + this.owned;
  }

  override release(slot: number): Item {
    return slot < this.owned ? (slot as Item) : this.unlist(slot - this.owned);
  }

  override replace(slot: number, item: Item): number {
    const place = slot - this.owned;
    if (place < 0 || this.owns(item)) {
      const otherSlot = this.add(item);
      this.release(slot);
      return otherSlot;
    }
    this.find(item);
    this.prepareFor(item);
    this.forget(super.get(place), place);
    this.remember(item, place);
    super.replace(place, item);
    return slot;
  }

  override reserve(count: number): void {
    const room = this.areU32 ? count : Math.min(count, MAP_LIMIT);
    super.reserve(room);
    if (this.areU32) this.extendReach(2 * room);
    else this.openChains().reserve(room, this.chained);
  }

  override clear(): void {
    for (let place = 0; this.reach > 0 && place < this.used; place++) {
      // What a free place holds is no item, but every cell is to be 0 anyway.
      const item = super.get(place);
      if (this.hasCell(item)) this.cells?.set(item | 0, 0);
    }
    if (this.chained > 0) this.chains?.clear(this.used);
    this.chained = 0;
    this.mapped = this.longKeys = undefined;
    super.clear();
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.cells = source.cells?.clone();
    this.owned = source.owned;
    this.reach = source.reach;
    this.strays = source.strays;
    this.chains = source.chains?.clone();
    this.chained = source.chained;
    this.mapped = source.mapped?.clone();
    this.longKeys = source.longKeys?.clone();
  }

  /** The item is valid, and only u32 items own anything. */
  private owns(item: unknown): item is number {
    return this.owned > 0 && (item as number) < this.owned;
  }

  private unlist(place: number): Item {
    const item = super.release(place);
    this.forget(item, place);
    return item;
  }

  private hasCell(item: unknown): item is number {
    return typeof item === "number" && item >>> 0 === item && item < this.reach;
  }

  private findElsewhere(item: Item): number {
    if (this.chained === 0 && this.hasCell(item)) return Slot.Absent;
    if (!isChained(item))
      return (isLongKey(item) ? this.longKeys?.get(item) : this.mapped?.get(item)) ?? Slot.Absent;
    if (this.chained === 0) seedHash();
    this.lastHash = hashOf(item);
    if (this.chained === 0) return Slot.Absent;
    const chains = this.chains as Chains;
    let place = chains.first(this.lastHash);
    while (place !== Slot.Absent && super.get(place) !== item) place = chains.next(place);
    return place === Slot.Absent ? place : place + this.owned;
  }

  private addElsewhere(item: Item): number {
    this.prepareFor(item);
    const place = super.add(item);
    this.remember(item, place);
    return place;
  }

  /** Does all that can fail in remembering an item. */
  private prepareFor(item: Item): void {
    if (typeof item === "number" && item >>> 0 === item && item >= this.reach) {
      if (this.strays < MOST_STRAYS) this.strays++;
      if (item < 2 * this.used + REACH_PER_STRAY * this.strays) this.extendReach(item + 1);
    }
    if (!this.hasCell(item) && isChained(item)) this.openChains().prepare(this.used, this.chained);
  }

  private remember(item: Item, place: number): void {
    if (this.hasCell(item)) {
      this.cells?.set(item | 0, place + 1);
    } else if (isChained(item)) {
      this.chains?.link(place, this.lastHash);
      this.chained++;
    } else if (isLongKey(item)) {
      this.longKeys ??= new LongKeys();
      this.longKeys.add(item, place);
    } else {
      this.mapped ??= new SteadyMap();
      this.mapped.add(item, place);
    }
  }

  private forget(item: Item, place: number): void {
    if (this.hasCell(item)) {
      const page = (this.cells as PagedInts).pageOf(item);
      if (page[item & IntPage.Mask] !== 0) {
        page[item & IntPage.Mask] = 0;
        return;
      }
    }
    this.forgetElsewhere(item, place);
  }

  private forgetElsewhere(item: Item, place: number): void {
    if (isChained(item)) {
      this.chains?.unlink(place);
      this.chained--;
    } else if (isLongKey(item)) {
      this.longKeys?.delete(item);
    } else {
      this.mapped?.delete(item);
    }
  }

  private extendReach(end: number): void {
    this.cells ??= new PagedInts();
    this.cells.cover(end);
    this.reach = this.cells.length;
  }

  private openChains(): Chains {
    this.chains ??= new Chains();
    return this.chains;
  }
}
