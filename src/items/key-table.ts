import { SteadyMap } from "../steady-map.ts";
import { hashOf, NO_HASH, seedHash } from "./hash.ts";
import { SlotTable, tooManyItems } from "./slot-table.ts";

/** V8's largest Map. It holds for every kind of item, so that there is one limit to know. */
const MAP_LIMIT = 2 ** 24;
const END = -1;
/** V8 makes a typed array of up to 64 bytes cheaply. */
const FIRST_ROWS = 4;

/** The cells of one row of the chains. The first two are the first ids of two chains. */
const enum Cell {
  /** Of the item whose id is the row's number. */
  Hash = 2,
  Next = 3,
  PerRow = 4,
}

/**
 * A slot table that holds each item once, identified as a `Map` key is. Short strings and small
 * integers go in hash chains of our own, which unlike a Map allocate nothing as keys come and go.
 */
export class KeyTable<Item> extends SlotTable<Item> {
  /** A power of two of rows. */
  private chains: Int32Array = newChains(FIRST_ROWS);
  private others: SteadyMap<Item, number> | undefined = undefined;

  constructor() {
    super();
    seedHash();
  }

  override find(item: Item): number | undefined {
    const hash = hashOf(item);
    if (hash === NO_HASH) return this.others?.get(item);
    const { chains } = this;
    for (
      let id = chains[this.headOf(hash)];
      id !== END;
      id = chains[id * Cell.PerRow + Cell.Next]
    ) {
      if (chains[id * Cell.PerRow + Cell.Hash] === hash && this.slots[id] === item) return id;
    }
    return undefined;
  }

  override replace(id: number, item: Item): void {
    this.forget(id);
    super.replace(id, item);
    this.remember(item, id);
  }

  override add(item: Item): number {
    if (this.freeCount === 0 && this.used * Cell.PerRow === this.chains.length) this.grow();
    const id = super.add(item);
    this.remember(item, id);
    return id;
  }

  override release(id: number): Item {
    this.forget(id);
    return super.release(id);
  }

  override shrink(): void {
    super.shrink();
    this.chains = newChains(FIRST_ROWS);
    this.others = undefined;
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.chains = source.chains.slice();
    this.others = source.others && new SteadyMap(source.others);
  }

  /** The row comes from the hash's high bits, and which of its two heads from the next bit. */
  private headOf(hash: number): number {
    const chain = hash >> Math.clz32(this.chains.length);
    return (chain >> 1) * Cell.PerRow + (chain & 1);
  }

  private remember(item: Item, id: number): void {
    const hash = hashOf(item);
    this.link(id, hash);
    if (hash !== NO_HASH) return;
    this.others ??= new SteadyMap();
    this.others.set(item, id);
  }

  private link(id: number, hash: number): void {
    const { chains } = this;
    chains[id * Cell.PerRow + Cell.Hash] = hash;
    if (hash === NO_HASH) return;
    const head = this.headOf(hash);
    chains[id * Cell.PerRow + Cell.Next] = chains[head];
    chains[head] = id;
  }

  private forget(id: number): void {
    const { chains } = this;
    const hash = chains[id * Cell.PerRow + Cell.Hash];
    if (hash === NO_HASH) {
      this.others?.delete(this.get(id));
      return;
    }
    let link = this.headOf(hash);
    while (chains[link] !== id) link = chains[link] * Cell.PerRow + Cell.Next;
    chains[link] = chains[id * Cell.PerRow + Cell.Next];
  }

  /** Every id is in use when this is called. */
  private grow(): void {
    const { chains, used } = this;
    if (used === MAP_LIMIT) throw tooManyItems(MAP_LIMIT);
    this.chains = newChains(2 * used);
    for (let id = 0; id < used; id++) this.link(id, chains[id * Cell.PerRow + Cell.Hash]);
  }
}

function newChains(rows: number): Int32Array {
  return new Int32Array(rows * Cell.PerRow).fill(END);
}
