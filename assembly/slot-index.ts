// Gives each u32 item of a SharedQueue a slot, and finds it again. Other queues do this in JS.
//
//   | header | the chains' heads, a power of two of them | for each slot: a link and an item |
//
// A link is a slot plus one, so that zeros are empty chains.

@unmanaged
export class SlotIndex {
  size: u32;
  /** Slots below this have been handed out. */
  private used: u32;
  private firstFree: u32;
  private bits: u32;
  /** Keeps a fixed list of items from colliding in every process. */
  private seed: u32;

  static bytes(capacity: u32): u32 {
    return 64 + (4 << SlotIndex.bitsFor(capacity)) + 8 * capacity;
  }

  @inline private static bitsFor(capacity: u32): u32 {
    return 32 - clz<u32>(max<u32>(capacity, 16) - 1);
  }

  /** For memory that is all zeros. */
  init(capacity: u32, seed: u32): void {
    this.bits = SlotIndex.bitsFor(capacity);
    this.seed = seed;
  }

  /** The item's slot, or -1. */
  @inline find(item: u32): i32 {
    let link = load<u32>(this.headOf(item));
    while (link && this.itemAt(link - 1) !== item) link = load<u32>(this.linkAt(link - 1));
    return link - 1;
  }

  @inline itemAt(slot: u32): u32 {
    return load<u32>(this.linkAt(slot), 4);
  }

  /** For an item that is absent, and has room. */
  @inline add(item: u32): u32 {
    const slot = this.size++ < this.used ? this.firstFree : this.used++;
    const head = this.headOf(item);
    this.firstFree = load<u32>(this.linkAt(slot));
    store<u32>(this.linkAt(slot), load<u32>(head));
    store<u32>(this.linkAt(slot), item, 4);
    store<u32>(head, slot + 1);
    return slot;
  }

  @inline release(slot: u32): void {
    let link = this.headOf(this.itemAt(slot));
    while (load<u32>(link) !== slot + 1) link = this.linkAt(load<u32>(link) - 1);
    store<u32>(link, load<u32>(this.linkAt(slot)));
    store<u32>(this.linkAt(slot), this.firstFree);
    this.firstFree = slot;
    if (!--this.size) this.used = 0;
  }

  @inline private linkAt(slot: u32): usize {
    return changetype<usize>(this) + 64 + (4 << this.bits) + slot * 8;
  }

  /** Only the high bits are mixed, so that small items never collide and neighbours stay together. */
  @inline private headOf(item: u32): usize {
    let mixed = ((item >> this.bits) ^ this.seed) * 0x9e3779b1;
    mixed = (mixed ^ (mixed >> 15)) * 0x85ebca6b;
    const chain = (item + (mixed >> (32 - this.bits))) & ((1 << this.bits) - 1);
    return changetype<usize>(this) + 64 + chain * 4;
  }
}
