import { Chains } from "./chains.ts";
import { hashOf, isHashable, seedHash } from "./hash.ts";
import { PagedInts } from "./paged-ints.ts";
import { Slot, SlotTable } from "./slot-table.ts";
import { SteadyMap } from "./steady-map.ts";

/** V8's largest Map. It holds for every kind of `"any"` item, so that there is one limit to know. */
const MAP_LIMIT = 2 ** 24;
/** Each whole number out of reach earns this much more reach, up to `MOST_EARNED`. */
const EARNED_PER_ADD = 16;
const MOST_EARNED = 2 ** 20;

/**
 * A slot table that holds each item once, identified as a `Map` key is, and finds it in one of
 * three ways. An item stays where it was put.
 *
 * - A small whole number has a cell of its own. What counts as small grows with the table, so
 *   memory follows the entries and not the largest item.
 * - What else `isHashable` goes in hash chains, which unlike a Map grow in small steps, and allocate
 *   nothing as keys come and go.
 * - The rest goes in a Map.
 */
export class KeyTable<Item> extends SlotTable<Item> {
  /** By whole number below `reach`: its slot plus one, or 0. */
  private cells: PagedInts | undefined = undefined;
  private reach = 0;
  private earned = 0;
  private chains: Chains | undefined = undefined;
  /** How many items the chains hold. */
  private chained = 0;
  /** Of the last item that was looked for in the chains. */
  private lastHash = 0;
  private others: SteadyMap<Item, number> | undefined = undefined;

  protected override get limit(): number {
    return MAP_LIMIT;
  }

  /** The item's slot, or `Slot.Absent`. */
  find(item: Item): number {
    if (this.hasCell(item)) {
      const slot = (this.cells as PagedInts).get(item | 0) - 1;
      if (slot >= 0 || this.chained === 0) return slot;
    }
    return this.findElsewhere(item);
  }

  override add(item: Item): number {
    this.find(item);
    return this.addMissed(item);
  }

  /** As `add`, for the item that `find` has just missed, which need not be hashed again. */
  addMissed(item: Item): number {
    if (!this.hasCell(item)) return this.addElsewhere(item);
    const slot = super.add(item);
    (this.cells as PagedInts).set(item | 0, slot + 1);
    return slot;
  }

  override release(slot: number): Item {
    const item = super.release(slot);
    this.forget(item, slot);
    return item;
  }

  override replace(slot: number, item: Item): number {
    this.find(item);
    this.prepareFor(item);
    this.forget(this.get(slot), slot);
    this.remember(item, slot);
    return super.replace(slot, item);
  }

  override reserve(count: number): void {
    const room = this.areU32 ? count : Math.min(count, MAP_LIMIT);
    super.reserve(room);
    if (this.areU32) this.extendReach(2 * room);
    else this.openChains().reserve(room, this.chained);
  }

  override clear(): void {
    for (let slot = 0; this.reach > 0 && slot < this.used; slot++) {
      // What a free slot holds is no item, but every cell is to be 0 anyway.
      const item = this.get(slot);
      if (this.hasCell(item)) this.cells?.set(item | 0, 0);
    }
    if (this.chained > 0) this.chains?.clear(this.used);
    this.chained = 0;
    this.others = undefined;
    super.clear();
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.cells = source.cells?.clone();
    this.reach = source.reach;
    this.chains = source.chains?.clone();
    this.chained = source.chained;
    this.others = source.others?.clone();
  }

  private hasCell(item: unknown): item is number {
    return typeof item === "number" && item >>> 0 === item && item < this.reach;
  }

  private findElsewhere(item: Item): number {
    if (!isHashable(item)) return this.others?.get(item) ?? Slot.Absent;
    seedHash();
    this.lastHash = hashOf(item);
    if (this.chained === 0) return Slot.Absent;
    const chains = this.chains as Chains;
    let slot = chains.first(this.lastHash);
    while (slot !== Slot.Absent && this.get(slot) !== item) slot = chains.next(slot);
    return slot;
  }

  private addElsewhere(item: Item): number {
    this.prepareFor(item);
    const slot = super.add(item);
    this.remember(item, slot);
    return slot;
  }

  /** Does all that can fail in remembering an item. */
  private prepareFor(item: Item): void {
    if (typeof item === "number" && item >>> 0 === item && item >= this.reach) {
      this.earned = Math.min(this.earned + EARNED_PER_ADD, MOST_EARNED);
      if (item < 2 * this.used + this.earned) this.extendReach(item + 1);
    }
    if (!this.hasCell(item) && isHashable(item)) this.openChains().prepare(this.used, this.chained);
  }

  private remember(item: Item, slot: number): void {
    if (this.hasCell(item)) {
      this.cells?.set(item | 0, slot + 1);
    } else if (isHashable(item)) {
      this.chains?.link(slot, this.lastHash);
      this.chained++;
    } else {
      this.others ??= new SteadyMap();
      this.others.add(item, slot);
    }
  }

  private forget(item: Item, slot: number): void {
    const cells = this.cells as PagedInts;
    if (this.hasCell(item) && (this.chained === 0 || cells.get(item | 0) !== 0)) {
      cells.set(item | 0, 0);
    } else {
      this.forgetElsewhere(item, slot);
    }
  }

  private forgetElsewhere(item: Item, slot: number): void {
    if (isHashable(item)) {
      this.chains?.unlink(slot);
      this.chained--;
    } else {
      this.others?.delete(item);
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
