// The layout of an indexed heap, and the table that finds where in it a u32 id is, in memory that
// follows the capacity and not the largest id.
//
//   | header | chunk | chunk | ...
//   chunk, for each of its slots: | a key | a tag | 2 direct cells | a chain's head | a node |
//
// A chunk has 4,096 slots, or fewer if it is the only one. So growth adds chunks and moves nothing.
//
// A small id has a direct cell. A large one gets a node in a hash table, which grows by Witold
// Litwin's linear hashing, a chain at a time. An entry's handle is the offset of its cell or node,
// where its position stands, so a sift never hashes. A position of 0 means absent.

import { KeyType, Size } from "../src/engine/wasm/abi";

export const CHUNK_SLOTS: u32 = 4096;
const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** Without `hashes`, every id is below the capacity, and a slot has no head or node. */
export function slotBytes(keyBytes: u32, hashes: bool): u32 {
  return keyBytes + (hashes ? 32 : 16);
}

@unmanaged
export class IdTable<K> {
  type: KeyType;
  used: u32;
  size: u32;
  sequence: u32;
  /** Slots in a chunk. */
  protected span: u32;
  /** Where a chunk's direct cells start, counting the header. */
  private directOffset: u32;
  /** Bytes in a full chunk. */
  protected stride: u32;
  /** Ids below this have a direct cell. It is also twice the number of heads, and of nodes. */
  private directLimit: u32;
  /** An id that was hashed stays so when the limit rises past it. None is below this. */
  private leastHashed: u32;
  private hashed: u32;
  private chains: u32;
  private firstFree: u32;
  private nodesUsed: u32;
  /** Keeps a fixed list of ids from colliding in every process. */
  protected seed: u32;

  @inline protected get tagsOffset(): u32 {
    return Size.Header + this.span * sizeof<K>();
  }

  /** Of an element of an array that has `perChunk` of `bytes` each in every chunk, from its first. */
  @inline protected offsetOf(index: u32, perChunk: u32, bytes: u32): u32 {
    // The branch is predicted, and spares a small heap the wait for a multiplication.
    if (index < perChunk) return index * bytes;
    return (index / perChunk) * this.stride + (index % perChunk) * bytes;
  }

  /** Starts an empty table in chunks of `span` slots. `addChunks` has to follow. */
  protected layOut(span: u32): void {
    this.span = span;
    this.directOffset = this.tagsOffset + span * 8;
    this.directLimit = 0;
    this.leastHashed = u32.MAX_VALUE;
    this.hashed = this.firstFree = this.nodesUsed = 0;
  }

  /** Takes up `count` chunks in all. The region is all zeros after its first `dirtyBytes`. */
  protected addChunks(count: u32, dirtyBytes: u32): void {
    const bytes = this.stride / CHUNK_SLOTS;
    for (let index = this.directLimit / (2 * this.span); index < count; index++) {
      const cells = index * this.stride + this.directOffset;
      // Fresh pages cost nothing until they are touched.
      if (cells >= dirtyBytes) break;
      memory.fill(
        changetype<usize>(this) + cells,
        0,
        this.span * min<u32>(bytes - sizeof<K>() - 8, 12),
      );
    }
    this.directLimit = 2 * this.span * count;
    // Empty chains need no splitting.
    if (!this.hashed) this.chains = this.span * count;
    this.used = Size.Header + count * this.span * bytes;
  }

  @inline protected positionAt(handle: u32): u32 {
    return load<u32>(changetype<usize>(this) + handle);
  }

  /** The handle that `id` has, or 0. */
  @inline protected handleOf(id: u32): u32 {
    if (id < this.directLimit) {
      const handle = this.directHandle(id);
      if (this.positionAt(handle)) return handle;
    }
    return id < this.leastHashed ? 0 : this.hashedHandleOf(id);
  }

  @inline protected idOf(handle: u32): u32 {
    const id = this.directId(handle);
    return id < 0 ? this.node(handle).id : id;
  }

  /** Gives a handle to an id that was absent. The caller writes its position. */
  @inline protected add(id: u32): u32 {
    return id < this.directLimit ? this.directHandle(id) : this.addHashed(id);
  }

  /** Forgets a handle and gives its id. */
  @inline protected release(handle: u32): u32 {
    const id = this.directId(handle);
    if (id < 0) return this.releaseHashed(handle);
    store<u32>(changetype<usize>(this) + handle, 0);
    return id;
  }

  @inline private directHandle(id: u32): u32 {
    return this.directOffset + this.offsetOf(id, 2 * CHUNK_SLOTS, 4);
  }

  /** The id whose direct cell this is, or -1 if it is a node. */
  @inline private directId(handle: u32): i32 {
    const offset = handle - this.directOffset;
    if (offset < 8 * this.span) return offset / 4;
    const chunk = offset / this.stride;
    const cell = (offset - chunk * this.stride) / 4;
    return cell < 2 * this.span ? chunk * (2 * CHUNK_SLOTS) + cell : -1;
  }

  private hashedHandleOf(id: u32): u32 {
    let handle = load<u32>(this.headOf(id));
    while (handle && this.node(handle).id !== id) handle = this.node(handle).next;
    return handle;
  }

  private addHashed(id: u32): u32 {
    this.hashed++;
    this.leastHashed = min<u32>(this.leastHashed, id);
    // Up to twice as many chains as ids keep most look-ups to one step.
    for (
      let step = 0;
      step < 2 && this.chains < min<u32>(2 * this.hashed, this.directLimit / 2);
      step++
    ) {
      this.splitNextChain();
    }
    let handle = this.firstFree;
    if (handle) {
      this.firstFree = this.node(handle).next;
    } else {
      const index = this.nodesUsed++;
      const nodes = this.directOffset + this.span * 12;
      handle = nodes + this.offsetOf(index, CHUNK_SLOTS, <u32>offsetof<ChainNode>());
    }
    this.node(handle).id = id;
    this.link(handle);
    return handle;
  }

  private releaseHashed(handle: u32): u32 {
    const node = this.node(handle);
    let link = this.headOf(node.id);
    while (load<u32>(link) !== handle) {
      link = changetype<usize>(this.node(load<u32>(link))) + offsetof<ChainNode>("next");
    }
    store<u32>(link, node.next);
    node.next = this.firstFree;
    this.firstFree = handle;
    if (!--this.hashed) this.leastHashed = u32.MAX_VALUE;
    return node.id;
  }

  private link(handle: u32): void {
    const head = this.headOf(this.node(handle).id);
    this.node(handle).next = load<u32>(head);
    store<u32>(head, handle);
  }

  private splitNextChain(): void {
    const head = this.head(this.chains - this.round);
    let handle = load<u32>(head);
    store<u32>(head, 0);
    this.chains++;
    while (handle) {
      const next = this.node(handle).next;
      this.link(handle);
      handle = next;
    }
  }

  /** The largest power of two that is at most the number of chains. */
  @inline private get round(): u32 {
    return <u32>0x80000000 >> clz<u32>(this.chains);
  }

  @inline private node(handle: u32): ChainNode {
    return changetype<ChainNode>(changetype<usize>(this) + handle);
  }

  @inline private head(chain: u32): usize {
    const heads = changetype<usize>(this) + this.directOffset + this.span * 8;
    return heads + this.offsetOf(chain, CHUNK_SLOTS, 4);
  }

  /** By Knuth's multiplicative hash. One more bit of it counts if its chain has been split. */
  private headOf(id: u32): usize {
    const hash = <u32>((<u64>(id ^ this.seed) * GOLDEN_RATIO) >> 32);
    const round = this.round;
    const chain = hash & (2 * round - 1);
    return this.head(select<u32>(chain, chain - round, chain < this.chains));
  }
}

@unmanaged
class ChainNode {
  position: u32;
  next: u32;
  id: u32;
}
