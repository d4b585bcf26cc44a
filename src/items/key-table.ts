import { SlotTable, tooManyItems } from "./slot-table.ts";

/** V8's largest Map. */
const MAP_LIMIT = 2 ** 24;
/** A smaller Map is rehashed so often that its deleted keys do no harm. */
const LARGE = 4096;
const RECENT_LIMIT = 256;

/** A slot table that holds each item once, identified as a `Map` key is. */
export class KeyTable<Item> extends SlotTable<Item> {
  private ids: Map<Item, number> = new Map();
  /**
   * V8 leaves a deleted key in its hash chain until the Map is rehashed. In a large Map, an item
   * that keeps coming and going would make its own look-up take microseconds, then hundreds. So
   * while a large table both gains and loses items, newcomers wait in this small Map first.
   */
  private recent: Map<Item, number> | undefined = undefined;

  override find(item: Item): number | undefined {
    return this.recent?.get(item) ?? this.ids.get(item);
  }

  override replace(id: number, item: Item): void {
    this.forget(this.get(id));
    super.replace(id, item);
    this.remember(item, id, true);
  }

  override add(item: Item): number {
    if (this.ids.size + (this.recent?.size ?? 0) === MAP_LIMIT) throw tooManyItems(MAP_LIMIT);
    const followsRemoval = this.firstFree >= 0;
    const id = super.add(item);
    this.remember(item, id, followsRemoval);
    return id;
  }

  override release(id: number): Item {
    const item = super.release(id);
    this.forget(item);
    return item;
  }

  override clear(): void {
    super.clear();
    this.ids.clear();
    this.recent = undefined;
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.ids = new Map(source.ids);
    this.recent = source.recent && new Map(source.recent);
  }

  private forget(item: Item): void {
    if (!this.recent?.delete(item)) this.ids.delete(item);
  }

  private remember(item: Item, id: number, followsRemoval: boolean): void {
    if (!followsRemoval || this.ids.size < LARGE) {
      this.settle(item, id);
      return;
    }
    this.recent ??= new Map();
    if (this.recent.set(item, id).size < RECENT_LIMIT) return;
    for (const [waiting, itsId] of this.recent) this.settle(waiting, itsId);
    this.recent = undefined;
  }

  private settle(item: Item, id: number): void {
    try {
      this.ids.set(item, id);
    } catch {
      // V8 counts deleted keys against its limit. A copy has none.
      this.ids = new Map(this.ids).set(item, id);
    }
  }
}
