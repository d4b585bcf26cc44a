import { SlotTable, tooManyItems } from "./slot-table.ts";

/** V8's largest Map. */
const MAP_LIMIT = 2 ** 24;

/** A slot table that holds each item once, identified as a `Map` key is. */
export class KeyTable<Item> extends SlotTable<Item> {
  private ids: Map<Item, number> = new Map();

  override find(item: Item): number | undefined {
    return this.ids.get(item);
  }

  override replace(id: number, item: Item): void {
    this.ids.delete(this.get(id));
    super.replace(id, item);
    this.remember(item, id);
  }

  override add(item: Item): number {
    if (this.ids.size === MAP_LIMIT) throw tooManyItems(MAP_LIMIT);
    const id = super.add(item);
    this.remember(item, id);
    return id;
  }

  override release(id: number): Item {
    const item = super.release(id);
    this.ids.delete(item);
    return item;
  }

  override clear(): void {
    super.clear();
    this.ids.clear();
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.ids = new Map(source.ids);
  }

  private remember(item: Item, id: number): void {
    try {
      this.ids.set(item, id);
    } catch {
      // V8 counts deleted keys against its limit. A copy has none.
      this.ids = new Map(this.ids).set(item, id);
    }
  }
}
