import { KeyTable } from "../items/key-table.ts";

const enum Page {
  Shift = 10,
  Length = 1 << Shift,
  Mask = Length - 1,
}

/**
 * Can tell which item an id had at an earlier moment, by keeping the items that have left since.
 * A copy of every item would be a long pause, and then more for the garbage collector to move.
 * No item may be `null` or `undefined`.
 */
export class RecallingTable<Item> extends KeyTable<Item> {
  /** By page of ids, the first item to leave each. */
  private departed: Map<number, Item[]> | undefined = undefined;

  /** Starts from this moment, in place of any earlier one. */
  startRecalling(): void {
    this.departed = new Map();
  }

  stopRecalling(): void {
    this.departed = undefined;
  }

  /** For an id that was in use at that moment. */
  recall(id: number): Item {
    return this.departed?.get(id >> Page.Shift)?.[id & Page.Mask] ?? this.get(id);
  }

  override release(id: number): Item {
    this.keep(id);
    return super.release(id);
  }

  override clear(): void {
    for (let id = 0; id < this.room; id++) this.keep(id);
    super.clear();
  }

  private keep(id: number): void {
    const { departed } = this;
    if (departed === undefined) return;
    let page = departed.get(id >> Page.Shift);
    if (page === undefined) {
      page = new Array<Item>(Page.Length);
      departed.set(id >> Page.Shift, page);
    }
    page[id & Page.Mask] ??= this.get(id);
  }
}
