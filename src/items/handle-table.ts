import { Id } from "../engine/engine.ts";
import type { Column } from "../engine/score-type.ts";
import { filledWith, lengthenedInts } from "../runtime/lengthened.ts";
import { Handle, placeOf, slotIn } from "./handle.ts";
import { Page, Paged } from "./paged.ts";
import { SlotTable } from "./slot-table.ts";

/** Gives each entry a handle that no other entry of the table has had, and finds its slot by that. */
export class HandleTable<Item> extends SlotTable<Item> {
  /** The highest handle that it has given, or 0. */
  highest = 0;
  /** By slot, the last handle that it had, or 0. Clearing keeps them. */
  private handles: Paged<number> = new Paged([0, 0, 0, 0, 0, 0, 0, 0], lengthenedHandles);
  /** Every new handle is above this: the highest that was given before a snapshot. */
  private floor = 0;
  /** By page of `handles`: its highest handle when a shrink dropped it. Its slots' new handles are above that. */
  private pageFloors: number[] = [];
  /** The slots of serial numbers, which a slot takes once it has run out of counts. */
  private bySerial: Map<number, number> | undefined = undefined;
  private serials = 0;
  /** Restored handles that are not in the slots that they name, in rising order, and their slots. */
  private displaced: [handles: Float64Array, slots: Uint32Array] | undefined = undefined;

  handleAt(slot: number): number {
    return unboxed(this.handles.pageOf(slot)[slot & Page.Mask]);
  }

  /** The slot whose last handle this is, or `Id.None`. The entry may have left it. */
  find(handle: number): number {
    const { displaced } = this;
    const named = this.bySerial?.get(handle) ?? this.findQuickly(handle);
    if (named !== Id.None || displaced === undefined) return named;
    const slot = displaced[1][placeOf(displaced[0], handle)];
    return slot < this.room && this.handleAt(slot) === handle ? slot : Id.None;
  }

  /** As `find`, but it takes any value, and misses serial numbers and displaced handles. */
  findQuickly(handle: unknown): number {
    if (typeof handle !== "number") return Id.None;
    const slot = slotIn(handle);
    return slot < this.room && this.handles.pageOf(slot)[slot & Page.Mask] === handle
      ? slot
      : Id.None;
  }

  /** Also ends the slot's handle, and gives the next one. */
  override set(slot: number, item: Item): number {
    super.set(slot, item);
    const page = this.handles.pageOf(slot);
    const last = page[slot & Page.Mask];
    const next = last + (1 << last) * 32;
    const handle =
      last > this.floor && next < Handle.FirstSerial ? next : this.firstOrSerial(slot, last);
    page[slot & Page.Mask] = handle;
    if (handle > this.highest) this.highest = handle;
    return unboxed(handle);
  }

  override copyFrom(source: this, room: number = source.room): void {
    super.copyFrom(source, room);
    const { handles, pageFloors, bySerial } = source;
    this.handles = handles.clone(room);
    this.pageFloors = pageFloors.slice();
    for (let slot = this.handles.length; slot < handles.length; slot += Page.Length) {
      this.pageFloors[slot >> Page.Shift] = source.highestInPageOf(slot);
    }
    this.bySerial = bySerial && new Map([...bySerial].filter(([, slot]) => slot < room));
    this.highest = source.highest;
    this.floor = source.floor;
    this.serials = source.serials;
    this.displaced = source.displaced;
  }

  /**
   * Fills a new table with entries that have these distinct handles, and gives their slots, all below
   * `room`. Where it can, an entry takes the slot that its handle names, and so is found quickly.
   */
  restore(items: Column<Item>, handles: Float64Array, highest: number, room: number): Uint32Array {
    this.cover(room);
    const slots = new Uint32Array(handles.length);
    const place = (index: number, slot: number): void => {
      super.set(slot, items[index]);
      this.handles.pageOf(slot)[slot & Page.Mask] = handles[index];
      slots[index] = slot;
    };
    const others: number[] = [];
    for (const [index, handle] of handles.entries()) {
      const slot = handle < Handle.FirstSerial ? slotIn(handle) : room;
      if (slot < room && this.handleAt(slot) === 0) place(index, slot);
      else others.push(index);
    }
    let vacant = 0;
    for (const index of others.sort((a, b) => handles[a] - handles[b])) {
      while (this.handleAt(vacant) !== 0) vacant++;
      place(index, vacant);
    }
    // Not a Map, in which chosen numbers could all collide.
    this.displaced = [
      Float64Array.from(others, (index) => handles[index]),
      Uint32Array.from(others, (index) => slots[index]),
    ];
    this.highest = this.floor = highest;
    this.serials = Math.max(highest + 1 - Handle.FirstSerial, 0);
    return slots;
  }

  protected override setRoom(room: number): void {
    this.handles.cover(room);
    super.setRoom(room);
  }

  private highestInPageOf(slot: number): number {
    const page = this.handles.pageOf(slot) as number[];
    return page.reduce((a, b) => Math.max(a, b), this.pageFloors[slot >> Page.Shift] ?? 0);
  }

  /** For a slot that is new, has a restored handle, or has run out of counts. */
  private firstOrSerial(slot: number, last: number): number {
    const floor = Math.max(this.floor, this.pageFloors[slot >> Page.Shift] ?? 0, last);
    const width = 32 - Math.clz32(slot);
    const step = (1 << width) * 32;
    const first = (Math.floor(floor / step) + 1) * step + slot * 32 + width;
    if (first < Handle.FirstSerial) return first;
    const serial = Handle.FirstSerial + this.serials++;
    this.bySerial ??= new Map();
    this.bySerial.delete(last);
    this.bySerial.set(serial, slot);
    return serial;
  }
}

/** `| 0` gives V8 an integer. One double in a caller's field would make V8 box every later handle there. */
function unboxed(handle: number): number {
  return handle < 2 ** 31 ? handle | 0 : handle;
}

/** A plain array is the cheapest to make, and keeps small handles as integers, but whole pages are kept off the JS heap. */
function lengthenedHandles(page: Column<number>, length: number): Column<number> {
  if (length < Page.Length)
    return (page as number[]).concat(lengthenedInts([], length - page.length));
  return filledWith(new Float64Array(length), page);
}
