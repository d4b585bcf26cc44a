import { Id } from "../engine/engine.ts";
import type { Column } from "../engine/score-type.ts";
import { filledWith, lengthenedInts } from "../runtime/lengthened.ts";
import { Page, Paged } from "./paged.ts";
import { SlotTable } from "./slot-table.ts";

const enum Handle {
  WidthBits = 5,
  /** Serial numbers take the upper half of the safe integers. */
  FirstSerial = 2 ** 52,
}

/**
 * Gives each entry a number that no other entry of the table has had, and finds its slot by that.
 *
 *   | how often the slot has been used | the slot | the slot's width in bits |
 *
 * A slot takes only the bits that it needs, so handles long stay small integers, which V8 does not
 * box. None is 0 or less. A slot that has run out of counts goes on with serial numbers, in a `Map`.
 */
export class HandleTable<Item> extends SlotTable<Item> {
  /** By slot, the last handle that it had, or one step before its first. Clearing keeps them. */
  private handles: Paged<number> = new Paged([0, 0, 0, 0, 0, 0, 0, 0], lengthenedHandles);
  /** By page, the highest handle that it had when it was dropped. Its slots count on from there. */
  private floors: number[] = [];
  private bySerial: Map<number, number> | undefined = undefined;
  private serials = 0;

  handleAt(slot: number): number {
    const handle = this.handles.pageOf(slot)[slot & Page.Mask];
    // As a double, it would have V8 box every later handle in the field that the caller puts it in.
    return handle < 2 ** 31 ? handle | 0 : handle;
  }

  /** The slot whose last handle this is, or `Id.None`. The entry may have left it. */
  find(handle: number): number {
    return this.bySerial?.get(handle) ?? this.findQuickly(handle);
  }

  /** As `find`, but it takes any value, and misses serial numbers. */
  findQuickly(handle: unknown): number {
    if (typeof handle !== "number") return Id.None;
    // A shift takes only the low five bits of its count.
    const slot = (handle >>> Handle.WidthBits) & ~(-1 << handle);
    return slot < this.room && this.handles.pageOf(slot)[slot & Page.Mask] === handle
      ? slot
      : Id.None;
  }

  /** Also ends the slot's handle, and gives it the next. */
  override set(slot: number, item: Item): void {
    super.set(slot, item);
    const page = this.handles.pageOf(slot);
    const last = page[slot & Page.Mask];
    const next = last + (1 << last) * 32;
    page[slot & Page.Mask] = next < Handle.FirstSerial ? next : this.nextSerial(slot, last);
  }

  override cover(count: number): void {
    const { room, handles } = this;
    handles.cover(count);
    super.cover(count);
    for (let slot = room; slot < this.room; slot++) {
      handles.pageOf(slot)[slot & Page.Mask] ||= this.beforeFirst(slot);
    }
  }

  override copyFrom(source: this, room: number = source.room): void {
    super.copyFrom(source, room);
    const { handles, floors, bySerial } = source;
    this.handles = handles.clone(room);
    this.floors = floors.slice();
    for (let slot = this.handles.length; slot < handles.length; slot += Page.Length) {
      const page = slot >> Page.Shift;
      this.floors[page] = Math.max(floors[page] ?? 0, ...handles.pageOf(slot));
    }
    this.bySerial = bySerial && new Map([...bySerial].filter(([, slot]) => slot < room));
    this.serials = source.serials;
  }

  private beforeFirst(slot: number): number {
    const width = 32 - Math.clz32(slot);
    const floor = this.floors[slot >> Page.Shift];
    return slot * 32 + width + (floor === undefined ? 0 : floor - (floor % 2 ** (width + 5)));
  }

  private nextSerial(slot: number, last: number): number {
    const handle = Handle.FirstSerial + this.serials++;
    this.bySerial ??= new Map();
    this.bySerial.delete(last);
    this.bySerial.set(handle, slot);
    return handle;
  }
}

/** A plain array is the cheapest to make, and keeps small handles as integers, but whole pages are kept off the JS heap. */
function lengthenedHandles(page: Column<number>, length: number): Column<number> {
  if (length < Page.Length)
    return (page as number[]).concat(lengthenedInts([], length - page.length));
  return filledWith(new Float64Array(length), page);
}
