import { tooManyItems } from "../errors.ts";
import { Chains } from "./chains.ts";
import { hashOf, isHashable, seedHash } from "./hash.ts";
import { Id, type KeyedTable } from "./item-table.ts";
import { SlotTable } from "./slot-table.ts";
import { SteadyMap } from "./steady-map.ts";

/** V8's largest Map. It holds for every kind of item, so that there is one limit to know. */
const MAP_LIMIT = 2 ** 24;

/**
 * A slot table that holds each item once, identified as a `Map` key is. What `isHashable`
 * goes in hash chains of our own, which unlike a Map grow in small steps, and allocate nothing as
 * keys come and go.
 */
export class KeyTable<Item> extends SlotTable<Item> implements KeyedTable<Item> {
  private chains: Chains | undefined = undefined;
  private others: SteadyMap<Item, number> | undefined = undefined;
  /** Of the last item that was looked for in the chains. */
  private lastHash = 0;

  find(item: Item): number {
    if (!isHashable(item)) return this.others?.get(item) ?? Id.Absent;
    const chains = this.chains ?? this.openChains();
    this.lastHash = hashOf(item);
    let id = chains.first(this.lastHash);
    while (id !== Id.Absent && this.get(id) !== item) id = chains.next(id);
    return id;
  }

  override add(item: Item): number {
    if (isHashable(item)) this.find(item);
    return this.addMissed(item);
  }

  /** As `add`, for the item that `find` has just missed, which need not be hashed again. */
  addMissed(item: Item): number {
    if (this.used - this.freed === MAP_LIMIT) throw tooManyItems(MAP_LIMIT);
    const chains = this.prepareFor(item);
    const id = super.add(item);
    this.remember(item, id, chains);
    return id;
  }

  override release(id: number): Item {
    const item = super.release(id);
    this.forget(item, id);
    return item;
  }

  override replace(id: number, item: Item): number {
    this.find(item);
    const chains = this.prepareFor(item);
    this.forget(this.get(id), id);
    this.remember(item, id, chains);
    return super.replace(id, item);
  }

  override reserve(count: number): void {
    const room = Math.min(count, MAP_LIMIT);
    super.reserve(room);
    this.openChains().reserve(room);
  }

  override clear(): void {
    this.chains?.clear(this.used);
    this.others = undefined;
    super.clear();
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.chains = source.chains?.clone();
    this.others = source.others?.clone();
  }

  private openChains(): Chains {
    seedHash();
    this.chains ??= new Chains();
    return this.chains;
  }

  /** Gives the chains, with room, if the item belongs in them. */
  private prepareFor(item: Item): Chains | undefined {
    if (!isHashable(item)) return undefined;
    const chains = this.chains ?? this.openChains();
    chains.prepare(this.used);
    return chains;
  }

  private remember(item: Item, id: number, chains: Chains | undefined): void {
    if (chains !== undefined) {
      chains.link(id, this.lastHash);
    } else {
      this.others ??= new SteadyMap();
      this.others.add(item, id);
    }
  }

  private forget(item: Item, id: number): void {
    if (isHashable(item)) this.chains?.unlink(id);
    else this.others?.delete(item);
  }
}
