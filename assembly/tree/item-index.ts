// Finds the slot of a u32 item, by hash chains. They grow by Witold Litwin's linear hashing, one
// chain at a time, so their memory follows the entries and nothing is ever rehashed as a whole.
//
// A slot's row is a link to the next slot in its chain, and then its item. A chain's head is a link.

import { TreeField } from "../../src/engine/wasm/abi";
import { BLOCK, CHUNK_SHIFT, Layout } from "./layout";
import { NONE } from "./winner-tree";

/** A small index gets up to so many spare chains, since a collision costs a mispredicted branch. */
const MOST_SPARE_CHAINS: u32 = 1 << 16;

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

@unmanaged
export class ItemIndex {
  /** Keeps a fixed list of items from colliding in every process. */
  seed: u32;
  private chains: u32;
  /** The largest power of two that is at most `chains`. */
  private round: u32;
  /** The slot that was released last, or `NONE`. Its row links to the one before. */
  free: u32;

  @inline private get tree(): Layout {
    return changetype<Layout>(changetype<usize>(this) - TreeField.Index);
  }

  clear(): void {
    this.chains = this.round = 2 * BLOCK;
    memory.fill(this.tree.head(0), 255, this.chains * 4);
  }

  /** The head of the chain in which an item belongs. */
  @inline headOf(item: u32): usize {
    const chain = this.hash(item) & (2 * this.round - 1);
    return this.tree.head(select<u32>(chain, chain - this.round, chain < this.chains));
  }

  /** The item's slot, or `NONE`. `head` is `headOf(item)`, which a write needs twice. */
  @inline find(head: usize, item: u32): u32 {
    let slot = load<u32>(head);
    while (slot !== NONE) {
      const row = this.tree.row(slot);
      if (load<u32>(row, 4) === item) break;
      slot = load<u32>(row);
    }
    return slot;
  }

  @inline itemAt(slot: u32): u32 {
    return load<u32>(this.tree.row(slot), 4);
  }

  /** Puts the item in the `free` slot, and gives that. */
  @inline reuse(head: usize, item: u32): u32 {
    const slot = this.free;
    const row = this.tree.row(slot);
    this.free = load<u32>(row);
    this.link(head, slot, row, item);
    return slot;
  }

  /** Puts the item in a new slot, and adds a few of the chains that `count` slots call for. */
  @inline add(slot: u32, item: u32, count: u32): void {
    this.link(this.headOf(item), slot, this.tree.row(slot), item);
    const heads = 2 * (this.tree.slots - (this.tree.indexedFrom << CHUNK_SHIFT));
    const wanted = min(count + min(7 * count, MOST_SPARE_CHAINS), min(heads, this.chains + 8));
    while (this.chains < wanted) this.splitNext();
  }

  @inline release(slot: u32): void {
    const row = this.tree.row(slot);
    let link = this.headOf(load<u32>(row, 4));
    while (load<u32>(link) !== slot) link = this.tree.row(load<u32>(link));
    store<u32>(link, load<u32>(row));
    store<u32>(row, this.free);
    this.free = slot;
  }

  @inline private link(head: usize, slot: u32, row: usize, item: u32): void {
    store<u32>(row, load<u32>(head));
    store<u32>(row, item, 4);
    store<u32>(head, slot);
  }

  private splitNext(): void {
    const head = this.tree.head(this.chains - this.round);
    let slot = load<u32>(head);
    store<u32>(head, NONE);
    store<u32>(this.tree.head(this.chains), NONE);
    if (++this.chains === 2 * this.round) this.round *= 2;
    while (slot !== NONE) {
      const row = this.tree.row(slot);
      const next = load<u32>(row);
      const item = load<u32>(row, 4);
      this.link(this.headOf(item), slot, row, item);
      slot = next;
    }
  }

  /** The lowest bits are not mixed, so that neighbours never collide, and share a cache line. */
  @inline private hash(item: u32): u32 {
    const mixed = <u64>((item >> 4) ^ this.seed) * GOLDEN_RATIO;
    return item + <u32>(mixed >> 32);
  }
}
