import { lengthenedDoubles, nextLength } from "../lengthened.ts";
import { Page, Slot, SlotTable } from "./slot-table.ts";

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
  /** In pages by slot, the last handle that it had, or less than 1. Clearing keeps them. */
  private handles: (number[] | Float64Array)[] = [[-0, 0, 0, 0, 0, 0, 0, 0]];
  /** The slots below this are in `handles`. */
  private covered = 8;
  /** By page, the highest handle that it had when it was dropped. Its slots count on from there. */
  private floors: number[] = [];
  private bySerial: Map<number, number> | undefined = undefined;
  private serials = 0;

  handleAt(slot: number): number {
    const handle = this.lastOf(slot);
    // As a double, it would have V8 box every later handle in the field that the caller puts it in.
    return handle < 2 ** 31 ? handle | 0 : handle;
  }

  /** The slot whose last handle this is, or `Slot.Absent`. The entry may have left it. */
  find(handle: number): number {
    // A shift takes only the low five bits of its count.
    const slot = (handle >>> Handle.WidthBits) & ~(-1 << handle);
    if (slot < this.used && this.lastOf(slot) === handle) return slot;
    return this.bySerial?.get(handle) ?? Slot.Absent;
  }

  override add(item: Item): number {
    if (this.used === this.covered) this.cover(this.used + 1);
    const slot = super.add(item);
    this.renew(slot);
    return slot;
  }

  /** Ends a slot's handle, and gives it the next. */
  renew(slot: number): void {
    const page = this.handles[slot >> Page.Shift];
    const last = page[slot & Page.Mask];
    const next = (last >= 1 ? last : this.beforeFirst(slot)) + stepOf(slot);
    page[slot & Page.Mask] = next < Handle.FirstSerial ? next : this.nextSerial(slot, last);
  }

  override reserve(count: number): void {
    super.reserve(count);
    if (count > Page.Length) this.cover(count);
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.copyHandles(source, source.used);
  }

  /** Makes a new table the heir of `source`, with as few slots as keep the occupied ones in place. */
  keepFrom(source: this, slots: number, isOccupied: (slot: number) => boolean): void {
    for (let slot = 0; slot < slots; slot++) super.add(source.get(slot));
    for (let slot = slots - 1; slot >= 0; slot--) if (!isOccupied(slot)) this.release(slot);
    this.copyHandles(source, slots);
  }

  private lastOf(slot: number): number {
    return this.handles[slot >> Page.Shift][slot & Page.Mask];
  }

  /** Drops the pages that these slots do not need. */
  private copyHandles({ handles, covered, floors, bySerial, serials }: this, slots: number): void {
    const kept = Math.ceil(slots / Page.Length) || 1;
    this.handles = handles.slice(0, kept).map((page) => page.slice());
    this.covered = Math.min(covered, kept * Page.Length);
    this.floors = floors.slice();
    for (let page = kept; page < handles.length; page++) {
      this.floors[page] = Math.max(floors[page] ?? 0, ...handles[page]);
    }
    this.bySerial = bySerial && new Map([...bySerial].filter(([, slot]) => slot < this.covered));
    this.serials = serials;
  }

  /** One step before the first handle of a slot in a new page. */
  private beforeFirst(slot: number): number {
    const floor = this.floors[slot >> Page.Shift] ?? 0;
    return floor - (floor % stepOf(slot)) + slot * 32 + widthOf(slot);
  }

  private nextSerial(slot: number, last: number): number {
    const handle = Handle.FirstSerial + this.serials++;
    this.bySerial ??= new Map();
    this.bySerial.delete(last);
    this.bySerial.set(handle, slot);
    return handle;
  }

  /** A plain array is the cheapest to make, but many pages are kept off the JS heap. */
  private cover(slots: number): void {
    const { handles, covered } = this;
    if (slots <= covered) return;
    if (slots <= Page.Length) {
      this.covered = nextLength(covered);
      handles[0] = lengthenedDoubles(handles[0] as number[], this.covered);
      return;
    }
    const kept = covered > Page.Length ? handles.length : 0;
    const pages = Math.ceil(slots / Page.Length);
    const block = new Float64Array((pages - kept) * Page.Length);
    if (kept === 0) block.set(handles[0]);
    for (let at = 0; at < block.length; at += Page.Length) {
      handles[kept + at / Page.Length] = block.subarray(at, at + Page.Length);
    }
    this.covered = pages * Page.Length;
  }
}

function widthOf(slot: number): number {
  return 32 - Math.clz32(slot);
}

/** From one of a slot's handles to the next. */
function stepOf(slot: number): number {
  return (1 << widthOf(slot)) * 32;
}
