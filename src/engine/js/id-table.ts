import { randomSeed } from "../seed.ts";

/**
 * Finds where in a heap a u32 id is, in memory that follows the capacity and not the largest id.
 * It has the design of the kernels' table: a small id is its own handle, and a large one has a
 * node in a chained hash table. A position of 0 means absent, and a link of 0 ends a chain.
 */
export class IdTable {
  /** By handle. */
  readonly positions: Uint32Array;
  private readonly directLimit: number;
  /** Chain heads, then each hashed handle's next. */
  private readonly links: Uint32Array;
  private readonly hashedIds: Uint32Array;
  private readonly hashShift: number;
  private readonly seed: number = randomSeed();
  private firstFree = 0;
  private firstUnused: number;

  constructor(capacity: number) {
    this.hashShift = Math.clz32(capacity | 1);
    this.directLimit = (2 ** (32 - this.hashShift)) | 0;
    this.firstUnused = this.directLimit;
    this.positions = new Uint32Array(this.directLimit + capacity);
    this.links = new Uint32Array(this.directLimit + capacity);
    this.hashedIds = new Uint32Array(capacity);
  }

  positionOf(id: number): number {
    if (id < this.directLimit) return this.positions[id];
    let handle = this.links[this.chain(id)];
    while (handle !== 0 && this.idOf(handle) !== id) handle = this.links[handle];
    return handle === 0 ? 0 : this.positions[handle];
  }

  idOf(handle: number): number {
    return handle < this.directLimit ? handle : this.hashedIds[handle - this.directLimit];
  }

  /** Gives the handle of an id that was absent. The caller writes its position. */
  add(id: number): number {
    if (id < this.directLimit) return id;
    const { links } = this;
    let handle = this.firstFree;
    if (handle === 0) handle = this.firstUnused++;
    else this.firstFree = links[handle];
    const chain = this.chain(id);
    this.hashedIds[handle - this.directLimit] = id;
    links[handle] = links[chain];
    links[chain] = handle;
    return handle;
  }

  /** Forgets a handle and gives its id. */
  release(handle: number): number {
    this.positions[handle] = 0;
    if (handle < this.directLimit) return handle;
    const { links } = this;
    const id = this.idOf(handle);
    let link = this.chain(id);
    while (links[link] !== handle) link = links[link];
    links[link] = links[handle];
    links[handle] = this.firstFree;
    this.firstFree = handle;
    return id;
  }

  private chain(id: number): number {
    return Math.imul(id ^ this.seed, 0x9e3779b1) >>> this.hashShift;
  }
}
