import { Id } from "../engine/engine.ts";
import { isU32 } from "../engine/score-type.ts";
import { Chains } from "./chains.ts";
import { codeOf, hashOf, isChained } from "./hash.ts";
import type { KeyedTable } from "./item-table.ts";
import { isLongKey, LongKeys } from "./long-keys.ts";
import { intAt, type Paged, pagedInts, setInt } from "./paged.ts";
import { SlotTable } from "./slot-table.ts";
import { SteadyMap } from "./steady-map.ts";

const enum Most {
  /** V8's largest Map. It holds for every kind of `"any"` item, so that there is one limit to know. */
  Items = 2 ** 24,
  Misses = 2 ** 16,
  MissesPerItem = 32,
}

const enum Dense {
  /** The dense index may be twice as long as the most items so far, and this much more for each miss. */
  LengthPerMiss = 16,
}

/**
 * Holds each item once, identified as a `Map` key is, and finds it in one of three ways. An item stays
 * where it was put.
 *
 * - A small whole number is a place in the dense index. What counts as small grows with the table, so
 *   memory follows the entries and not the largest item.
 * - What else `isChained` goes in hash chains, which unlike a Map grow in small steps, and allocate
 *   nothing as keys come and go.
 * - The rest goes in a Map, or among the `LongKeys`.
 */
export class KeyTable<Item> extends SlotTable<Item> implements KeyedTable<Item> {
  /** By whole number: its slot plus one, or 0. */
  private dense: Paged<number> | undefined = undefined;
  private denseLength = 0;
  /** How many whole numbers were too large for it when they came. */
  private misses = 0;
  private chains: Chains | undefined = undefined;
  /** How many items the chains hold. */
  private chained = 0;
  /** One object stays out of the Map, which V8 would reallocate each time that it became empty. */
  private unmapped: Item | undefined = undefined;
  private unmappedSlot = 0;
  private mapped: SteadyMap<Item, number> | undefined = undefined;
  private longKeys: LongKeys | undefined = undefined;

  protected override get limit(): number {
    return Most.Items;
  }

  find(item: Item, code: number): number {
    if (this.isDense(item)) {
      const slot = intAt(this.dense as Paged<number>, item) - 1;
      if (slot >= 0 || this.chained === 0) return slot;
    }
    if (isChained(item)) return this.findChained(item, code);
    if (item === this.unmapped) return this.unmappedSlot;
    return (isLongKey(item) ? this.longKeys?.get(item) : this.mapped?.get(item)) ?? Id.None;
  }

  override idFor(item: Item, size: number): number {
    super.idFor(item, size);
    if (isU32(item) && item >= this.denseLength) this.noteMiss(item);
    if (!this.isDense(item) && isChained(item)) {
      this.chains ??= new Chains();
      this.chains.prepare(this.room, this.chained);
    }
    return Id.None;
  }

  override set(slot: number, item: Item, code: number = codeOf(item)): void {
    super.set(slot, item);
    if (this.isDense(item)) {
      setInt(this.dense as Paged<number>, item, slot + 1);
    } else if (isChained(item)) {
      this.chains?.link(slot, code || hashOf(item));
      this.chained++;
    } else if (isLongKey(item)) {
      this.longKeys ??= new LongKeys();
      this.longKeys.add(item, slot);
    } else if (this.unmapped === undefined && typeof item === "object") {
      this.unmapped = item;
      this.unmappedSlot = slot;
    } else {
      this.mapped ??= new SteadyMap();
      this.mapped.add(item, slot);
    }
  }

  override release(slot: number): Item {
    const item = super.release(slot);
    if (this.isDense(item) && intAt(this.dense as Paged<number>, item) !== 0) {
      setInt(this.dense as Paged<number>, item, 0);
    } else if (isChained(item)) {
      this.chains?.unlink(slot);
      this.chained--;
    } else if (isLongKey(item)) {
      this.longKeys?.delete(item);
    } else if (item === this.unmapped) {
      this.unmapped = undefined;
    } else {
      this.mapped?.delete(item);
    }
    return item;
  }

  override clear(): void {
    for (let slot = 0; this.dense !== undefined && slot < this.room; slot++) {
      // What a free slot holds is no item, but the whole index is to be 0 anyway.
      const item = this.get(slot);
      if (this.isDense(item)) setInt(this.dense, item, 0);
    }
    if (this.chained > 0) this.chains?.clear(this.room);
    this.chained = 0;
    this.unmapped = this.mapped = this.longKeys = undefined;
    super.clear();
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.dense = source.dense?.clone();
    this.denseLength = source.denseLength;
    this.misses = source.misses;
    this.chains = source.chains?.clone();
    this.chained = source.chained;
    this.unmapped = source.unmapped;
    this.unmappedSlot = source.unmappedSlot;
    this.mapped = source.mapped?.clone();
    this.longKeys = source.longKeys?.clone();
  }

  private isDense(item: unknown): item is number {
    return isU32(item) && item < this.denseLength;
  }

  private findChained(item: string | number | bigint, code: number): number {
    if (this.chained === 0) return Id.None;
    const chains = this.chains as Chains;
    let slot = chains.first(code || hashOf(item));
    while (slot !== Id.None && this.get(slot) !== item) slot = chains.next(slot);
    return slot;
  }

  private noteMiss(item: number): void {
    if (this.misses < Math.min(Most.Misses, Most.MissesPerItem * this.chained)) this.misses++;
    if (item >= 2 * this.room + Dense.LengthPerMiss * this.misses) return;
    this.dense ??= pagedInts();
    this.dense.cover(item + 1);
    this.denseLength = this.dense.length;
  }
}
