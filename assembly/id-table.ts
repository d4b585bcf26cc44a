/**
 * Finds where in a heap a u32 id is, in memory that follows the capacity and not the largest id.
 * A small id is its own handle. A large one gets a node in a chained hash table, and that node's
 * handle. A sift then updates `positions[handle]` with no hashing.
 *
 *   | chain heads: 2 x capacity | positions: 2 x capacity direct, capacity hashed | nodes |
 *
 * A position of 0 means absent. Links are handles, and 0, never a hashed handle, ends a chain.
 */
@unmanaged
export class IdTable {
  /** Ids below this are their own handles. It is also the number of chains. */
  private directLimit: u32;
  private headsOffset: u32;
  private positionsOffset: u32;
  /** Of the node that handle 0 would have; the arithmetic wraps. */
  private nodesOffset: u32;
  private firstFree: u32;
  private firstUnused: u32;
  /** Keeps a fixed list of ids from colliding in every process. */
  seed: u32;

  @inline static bytes(capacity: u32): f64 {
    return <f64>capacity * 28;
  }

  /** Lays an empty table out at `address`. The capacity is at least 1. */
  reset(address: usize, capacity: u32, dirtyEnd: usize): void {
    this.directLimit = 2 * capacity;
    this.headsOffset = <u32>(address - changetype<usize>(this));
    this.positionsOffset = this.headsOffset + capacity * 8;
    this.nodesOffset = this.positionsOffset + capacity * 12 - this.directLimit * 8;
    this.firstFree = 0;
    this.firstUnused = this.directLimit;
    // Fresh pages are zero already, and cost nothing until they are touched.
    if (address < dirtyEnd) memory.fill(address, 0, min<usize>(capacity * 16, dirtyEnd - address));
  }

  /** The address of an array of u32, indexed by handle. */
  @inline get positions(): usize {
    return changetype<usize>(this) + this.positionsOffset;
  }

  @inline positionOf(id: u32): u32 {
    return id < this.directLimit ? load<u32>(this.positions + id * 4) : this.hashedPositionOf(id);
  }

  @inline idOf(handle: u32): u32 {
    return handle < this.directLimit ? handle : this.node(handle).id;
  }

  /** Gives the handle of an id that was absent. The caller writes its position. */
  @inline add(id: u32): u32 {
    return id < this.directLimit ? id : this.addHashed(id);
  }

  /** Forgets a handle and gives its id. */
  @inline release(handle: u32): u32 {
    if (handle >= this.directLimit) return this.releaseHashed(handle);
    store<u32>(this.positions + handle * 4, 0);
    return handle;
  }

  private hashedPositionOf(id: u32): u32 {
    let handle = load<u32>(this.chain(id));
    while (handle && this.node(handle).id !== id) handle = this.node(handle).next;
    return handle ? load<u32>(this.positions + handle * 4) : 0;
  }

  private addHashed(id: u32): u32 {
    let handle = this.firstFree;
    if (handle) this.firstFree = this.node(handle).next;
    else handle = this.firstUnused++;
    const chain = this.chain(id);
    const node = this.node(handle);
    node.id = id;
    node.next = load<u32>(chain);
    store<u32>(chain, handle);
    return handle;
  }

  private releaseHashed(handle: u32): u32 {
    const node = this.node(handle);
    let link = this.chain(node.id);
    // A node starts with its `next`, so a node's address is that of its link.
    while (load<u32>(link) !== handle) link = changetype<usize>(this.node(load<u32>(link)));
    store<u32>(link, node.next);
    node.next = this.firstFree;
    this.firstFree = handle;
    return node.id;
  }

  @inline private node(handle: u32): ChainNode {
    return changetype<ChainNode>(changetype<usize>(this) + this.nodesOffset + handle * 8);
  }

  /** Knuth's multiplicative hash, scaled to the table by Lemire's multiply and shift. */
  @inline private chain(id: u32): usize {
    const hash: u32 = (id ^ this.seed) * 0x9e3779b1;
    return (
      changetype<usize>(this) + this.headsOffset + <u32>((<u64>hash * this.directLimit) >> 32) * 4
    );
  }
}

@unmanaged
class ChainNode {
  next: u32;
  id: u32;
}
