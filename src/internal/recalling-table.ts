import { KeyTable } from "../items/key-table.ts";

const enum Page {
  Shift = 10,
  Length = 1 << Shift,
  Mask = Length - 1,
}

/**
 * A key table that can tell which item an id had at an earlier moment, so that a snapshot can be
 * written while the queue changes. It keeps only the items removed since that moment. Copying every
 * item would be a long pause, and more work for the garbage collector. No item may be `null` or
 * `undefined`.
 */
export class RecallingTable<Item> extends KeyTable<Item> {
  /** For each id, the first item removed from it since that moment. The key is the id's page. */
  private departed: Map<number, Item[]> | undefined = undefined;

  /** Makes this the moment that `recall` answers for. */
  startRecalling(): void {
    this.departed = new Map();
  }

  stopRecalling(): void {
    this.departed = undefined;
  }

  /** The item that the id had at that moment. The id must have been in use then. */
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
