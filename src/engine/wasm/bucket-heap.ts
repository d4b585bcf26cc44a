import { randomSeed } from "../../runtime/seed.ts";
import { needStackRoom } from "../../runtime/stack-room.ts";
import { newColumns } from "../columns.ts";
import type { Columns, Engine, Flag, Ordering } from "../engine.ts";
import { Room, Size } from "./abi.ts";
import { BUCKETS, type BucketKernel } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region, Residence } from "./region.ts";
import { sharedArena } from "./shared-arena.ts";

/** Above every index. */
export const enum Place {
  None = 0x3fffffff,
}

/**
 * The JS side of assembly/buckets/bucket-heap.ts. A push appends to the write buffer and a pop reads
 * the front, both through typed arrays. This base class serves bigints, and calls the kernel for every pop.
 *
 * `bufferStart`, `tail` and `top` index keys in the arena. Adding `idsAt` gives the index of the id in `ints`.
 *
 *   | bufferStart ... tail   (free) | the front ... top   (free) |
 */
export class BucketHeap<Score> extends Region<BucketKernel> implements Engine<Score> {
  size = 0;
  protected readonly ordering: Ordering<Score>;
  protected readonly codec: KeyCodec<Score>;
  /** Where the next push goes. */
  protected tail = 0;
  /** The first entry. */
  protected top: number = Room.FrontAt - 1;
  /** How many more pushes the fast path may take. */
  protected pushesLeft = 0;
  /** The lowest `top` at which the fast path may pop. `Place.None` makes the next pop call the kernel. */
  protected topLimit: number = Place.None;
  /** `arena.i32`, kept here to save the fast path one property load. */
  protected ints: Int32Array = sharedArena.i32;
  /** `kernel.bucketSettle`, kept here for the same reason. */
  private bucketSettle: BucketKernel["bucketSettle"];
  private bufferStart = 0;
  private idsAt = 0;
  private readonly seed: number = randomSeed() >> 2;

  constructor({ scoreType, order, lifo }: Ordering<Score>, capacity: number) {
    super(BUCKETS);
    this.bucketSettle = this.kernel.bucketSettle;
    this.ordering = { scoreType, order, lifo, compare: undefined };
    this.capacity = capacity;
    this.codec = KeyCodec.of(scoreType, order);
    this.allocate(this.kernel.bucketBytes(this.codec.type, capacity));
    this.init();
  }

  /** Whether the first entry is at `top`, with no need to ask the kernel. */
  isReady(): boolean {
    return false;
  }

  prepare(): boolean {
    if (this.size === 0) return false;
    this.settle(1);
    return true;
  }

  /** Completes the entry whose key has been written at the tail. */
  append(id: number): void {
    this.ints[this.tail++ + this.idsAt] = id;
    this.size++;
  }

  firstId(): number {
    return this.ints[this.top + this.idsAt] >>> 0;
  }

  firstScore(): Score {
    return this.codec.readScore(this.arena, this.top);
  }

  take(): number {
    this.size--;
    return this.ints[this.top-- + this.idsAt] >>> 0;
  }

  grow(capacity: number): void {
    this.wake();
    this.allocate(this.kernel.bucketBytes(this.codec.type, capacity));
    this.kernel.bucketGrow(this.base, capacity);
    this.capacity = capacity;
  }

  push(id: number, score: Score): number {
    const { codec } = this;
    // A median's halves keep passing each other their first entry, which needs no kernel.
    if (
      this.isReady() &&
      this.front < Room.Front &&
      ((score as number) - (this.firstScore() as number)) * codec.sign < 0
    ) {
      codec.writeKey(this.arena, ++this.top, score);
      this.ints[this.top + this.idsAt] = id;
      this.size++;
      return id;
    }
    if (this.residence > Residence.Shared || this.tail - this.bufferStart === Room.Buffer)
      this.settle(0);
    this.pushesLeft = this.bufferStart + Room.Buffer - this.tail;
    this.offer(score);
    this.append(id);
    return id;
  }

  /** Writes a key at the tail. A subclass also checks that it may. */
  offer(score: unknown): boolean {
    this.codec.writeKey(this.arena, this.tail, score as Score);
    return true;
  }

  pushMany(entries: Columns<Score>): void {
    this.settle(0);
    const { arena, codec } = this;
    for (let start = 0; start < entries.ids.length; start += Size.Stage) {
      const count = Math.min(Size.Stage, entries.ids.length - start);
      codec.stage(arena, entries, start, count);
      this.flipStaged(count);
      this.size += count;
      this.setCounts(this.kernel.bucketPushStaged(this.base, this.front, count));
    }
  }

  peek(): number {
    if (!this.isReady()) this.settle(1);
    return this.firstId();
  }

  peekScore(): Score {
    if (!this.isReady()) this.settle(1);
    return this.firstScore();
  }

  pop(): number {
    if (!this.isReady()) this.settle(1);
    return this.take();
  }

  popMany(wanted: number): Columns<Score> {
    const entries = newColumns<Score>(this.ordering.scoreType, wanted);
    this.settle(0);
    const { arena, codec } = this;
    for (let start = 0; start < wanted; start += Size.Stage) {
      const count = Math.min(Size.Stage, wanted - start);
      this.size -= count;
      this.setCounts(this.kernel.bucketPopStaged(this.base, this.front, count));
      this.flipStaged(count);
      codec.unstage(arena, entries, start, count);
    }
    return entries;
  }

  leading(count: number): Columns<Score> {
    const copy = new BucketHeap(this.ordering, this.size);
    try {
      copy.pushMany(this.inWriteOrder());
      return copy.popMany(count);
    } finally {
      copy.dispose();
    }
  }

  unordered(): Columns<Score> {
    return this.inWriteOrder();
  }

  inWriteOrder(): Columns<Score> {
    const entries = newColumns<Score>(this.ordering.scoreType, this.size);
    needStackRoom();
    this.settle(0);
    const { arena, codec, front } = this;
    for (let start = 0, restart: Flag = 1; start < this.size; restart = 0) {
      const count = this.kernel.bucketRead(this.base, front, restart);
      this.flipStaged(count);
      codec.unstage(arena, entries, start, count);
      start += count;
    }
    return entries;
  }

  clear(): void {
    this.wake();
    this.init();
  }

  copyFrom(source: this): void {
    needStackRoom();
    source.settle(0);
    this.wake();
    this.copyRegion(source);
    this.size = source.size;
    this.setCounts(source.front);
  }

  override locate(): void {
    const { arena, codec } = this;
    const buffer = this.base + Size.Header;
    const moved = (buffer >> codec.shift) - this.bufferStart;
    this.bufferStart += moved;
    this.tail += moved;
    this.top += moved;
    this.idsAt = ((buffer + (Room.Both << codec.shift)) >> 2) - this.bufferStart;
    this.ints = arena.i32;
    this.bucketSettle = this.kernel.bucketSettle;
    this.pushesLeft = 0;
    this.topLimit = Place.None;
  }

  protected init(): void {
    const lifo = this.ordering.lifo ? 1 : 0;
    this.kernel.bucketInit(this.base, this.codec.type, this.capacity, lifo, this.seed);
    this.size = 0;
    this.setCounts(0);
  }

  /** Reads from the kernel's result how far the front may be popped before the buffer is due. */
  protected readThreshold(): void {}

  /** After a push at or below the threshold. With `lifo` it wins ties, so the next pop must call the kernel. */
  protected noteDue(): void {
    if (this.ordering.lifo === true) this.topLimit = Place.None;
  }

  private get front(): number {
    return this.top + 1 - Room.FrontAt - this.bufferStart;
  }

  /** Takes `buffered << 8 | front` from the kernel. */
  private setCounts(counts: number): void {
    this.tail = this.bufferStart + (counts >> 8);
    this.top = this.bufferStart + Room.FrontAt - 1 + (counts & 255);
    this.topLimit = Place.None;
  }

  private flipStaged(count: number): void {
    const { shift, low, high } = this.codec;
    this.kernel.flipStaged(count << shift, low, high);
  }

  private settle(isPopping: Flag): void {
    if (this.residence > Residence.Shared) this.wake();
    const { bucketSettle, base, front } = this;
    const buffered = this.tail - this.bufferStart;
    // V8 calls WASM directly only from a site that has seen one function.
    this.setCounts(
      this.residence === Residence.Shared
        ? bucketSettle(base, front, buffered, isPopping)
        : this.kernel.bucketSettle(base, front, buffered, isPopping),
    );
    this.readThreshold();
    if (this.front > 0) this.topLimit = this.top + 1 - this.front;
  }
}
