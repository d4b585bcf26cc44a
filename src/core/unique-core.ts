import type { KeyedEngine } from "../engine/engine.ts";
import { ScoreType } from "../engine/score-type.ts";
import { queueFull } from "../errors.ts";
import type { KeyTable } from "../items/key-table.ts";
import { Slot } from "../items/slot-table.ts";
import { countAbsent } from "./count-absent.ts";
import type { ItemColumns } from "./entry-core.ts";
import { TreeCore } from "./tree-core.ts";
import type { Entry } from "./types.ts";

/** Holds each item once: a heap's calls, for an item that may be there already. */
export abstract class UniqueCore<Item, Score, Made extends KeyedEngine<Score>> extends TreeCore<
  Item,
  Score,
  Made,
  KeyTable<Item>
> {
  override isFullFor(item: Item): boolean {
    return super.isFullFor(item) && this.slotOf(item) === Slot.Absent;
  }

  override pushPop(item: Item, score: Score): Entry<Item, Score> | undefined {
    const { engine, table } = this;
    const slot = this.slotOf(item);
    if (slot === Slot.Absent) return super.pushPop(item, score);
    const [firstScore, firstSlot] = this.atomically(() => {
      engine.rewrite(slot, score);
      return [engine.peekScore(), engine.pop()] as const;
    });
    this.afterWrite();
    return [table.release(firstSlot), firstScore];
  }

  override replaceTop(item: Item, score: Score): void {
    const { engine, table } = this;
    const slot = this.slotOf(item);
    if (slot === Slot.Absent || slot === engine.peek()) {
      super.replaceTop(item, score);
      return;
    }
    const firstSlot = this.atomically(() => {
      const popped = engine.pop();
      engine.rewrite(slot, score);
      return popped;
    });
    this.afterWrite();
    table.release(firstSlot);
  }

  override pushBatch({ items, scores }: ItemColumns<Item, Score>): void {
    const { table, size } = this;
    const { maxSize = Infinity } = this.settings;
    const slots = new Uint32Array(items.length);
    const isListed = new Uint8Array(items.length);
    let index = 0;
    let listed = 0;
    table.disownFrom(this.engine.opened);
    this.atomically(() => {
      // Last first, so that slots beyond the capacity are the last to be reused.
      this.undoSteps?.push(() => {
        while (index-- > 0) if (isListed[index]) table.release(slots[index]);
      });
      for (; index < items.length; index++) {
        if (this.mayOwnSlots) table.offerSlot(items[index] as number, size + index);
        const known = table.find(items[index]);
        if (known === Slot.Absent && size + listed++ === maxSize) throw queueFull(maxSize);
        slots[index] = known === Slot.Absent ? table.addMissed(items[index]) : known;
        isListed[index] = +(known === Slot.Absent);
      }
      this.makeRoomForSlots(slots);
      const { engine } = this;
      for (let at = 0; at < slots.length; at++) {
        if (engine.has(slots[at])) engine.rewrite(slots[at], scores[at]);
        else engine.push(slots[at], scores[at]);
      }
    });
    this.afterWrite(items.length);
  }

  protected slotOf(item: Item): number {
    return this.occupied(this.table.find(item));
  }

  /** For the item that `slotOf` has just missed. */
  protected override insert(item: Item, score: Score): void {
    this.makeRoomForOne();
    if (this.mayOwnSlots) this.prepareSlotFor(item as number);
    this.guarded(this.enter, this.table.addMissed(item), score);
  }

  protected override swapFirst(item: Item, score: Score): Item {
    if (this.mayOwnSlots) this.prepareSlotFor(item as number);
    return super.swapFirst(item, score);
  }

  /** A comparator's steps are undone slot by slot, which needs `replace` to keep the slot. */
  private get mayOwnSlots(): boolean {
    return this.itemType === ScoreType.U32 && this.scoreType !== ScoreType.Custom;
  }

  /** Settles whether a new item owns its slot, and gives the engine any slot that it may get. */
  private prepareSlotFor(item: number): void {
    const { table } = this;
    const wasOwner = item < table.owned;
    table.disownFrom(this.engine.opened);
    table.offerSlot(item, this.size);
    const isOwner = item < table.owned;
    if (wasOwner && !isOwner) table.find(item as Item);
    this.coverSlots(table.owned + (isOwner ? 0 : this.capacity));
  }

  private makeRoomForSlots(slots: Uint32Array): void {
    const { engine, size, table } = this;
    // Counting takes time, so it is only for when the batch might not fit as it is.
    const fits = size + slots.length <= this.capacity;
    this.makeRoom(size + (fits ? slots.length : countAbsent(slots, (slot) => engine.has(slot))));
    this.coverSlots(table.owned + (table.hasList() ? this.capacity : 0));
  }
}
