import { randomSeed } from "../../seed.ts";
import { needStackRoom } from "../../stack-room.ts";
import { newColumns } from "../columns.ts";
import type { Columns, Engine, Ordering } from "../engine.ts";
import { Room, Size } from "./abi.ts";
import { home } from "./home.ts";
import type { BucketKernel, Flag } from "./kernel.ts";
import { BUCKETS } from "./kernels.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region, Residence } from "./region.ts";

/**
 * The JS side of assembly/buckets/bucket-heap.ts. A push appends to the inbox and a pop reads the front,
 * both through views. As it is, it serves bigints, and asks the kernel before every pop.
 *
 * The fields that name places are the indices of their keys. Adding `idsAt` gives that of an id.
 *
 *   | inboxStart ... tail   (free) | the front ... top   (free) |
 */
export class BucketHeap<Score> extends Region<BucketKernel> implements Engine<Score> {
  protected readonly ordering: Ordering<Score>;
  protected readonly codec: KeyCodec<Score>;
  /** Where the next push goes. */
  protected tail = 0;
  /** The first entry. */
  protected top: number = Room.FrontAt - 1;
  /** The arena's view, one load nearer. */
  protected ints: Int32Array = home.i32;
  /** The kernel's, likewise. */
  private bucketSettle: BucketKernel["bucketSettle"];
  private inboxStart = 0;
  protected idsAt = 0;
  private readonly seed: number = randomSeed() >> 2;

  constructor(ordering: Ordering<Score>, capacity: number) {
    super(BUCKETS);
    this.bucketSettle = this.kernel.bucketSettle;
    this.ordering = ordering;
    this.capacity = capacity;
    this.codec = KeyCodec.of(ordering.scoreType, ordering.order);
    this.allocate(this.kernel.bucketBytes(this.codec.type, capacity));
    this.init();
  }

  /** Completes the entry whose key has been written at the tail. */
  append(id: number): void {
    this.ints[this.tail++ + this.idsAt] = id;
    this.size++;
  }

  firstId(): number {
    return this.ints[this.top + this.idsAt] >>> 0;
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

  push(id: number, score: Score): void {
    this.openInbox();
    this.codec.writeKey(this.arena, this.tail, score);
    this.append(id);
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
    this.exposeFirst();
    return this.firstId();
  }

  peekScore(): Score {
    this.exposeFirst();
    return this.codec.readScore(this.arena, this.top);
  }

  pop(): number {
    this.exposeFirst();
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
    this.setCounts(source.front);
  }

  locate(): void {
    const { arena, codec } = this;
    const inbox = this.base + Size.Header;
    const moved = (inbox >> codec.shift) - this.inboxStart;
    this.inboxStart += moved;
    this.tail += moved;
    this.top += moved;
    this.idsAt = ((inbox + (Room.Both << codec.shift)) >> 2) - this.inboxStart;
    this.ints = arena.i32;
    this.bucketSettle = this.kernel.bucketSettle;
  }

  protected init(): void {
    const lifo = this.ordering.lifo ? 1 : 0;
    this.kernel.bucketInit(this.base, this.codec.type, this.capacity, lifo, this.seed);
    this.size = 0;
    this.setCounts(0);
  }

  protected get front(): number {
    return this.top + 1 - Room.FrontAt - this.inboxStart;
  }

  /** Makes room in the inbox, and gives how much there is. */
  protected openInbox(): number {
    if (this.residence > Residence.Home || this.tail - this.inboxStart === Room.Inbox)
      this.settle(0);
    return this.inboxStart + Room.Inbox - this.tail;
  }

  /** Puts the first entry at `top`. */
  protected exposeFirst(): void {
    this.settle(1);
  }

  /** Takes `inbox << 8 | front` from the kernel. */
  protected setCounts(counts: number): void {
    this.tail = this.inboxStart + (counts >> 8);
    this.top = this.inboxStart + Room.FrontAt - 1 + (counts & 255);
  }

  private flipStaged(count: number): void {
    const { shift, low, high } = this.codec;
    this.kernel.flipStaged(count << shift, low, high);
  }

  protected settle(isPopping: Flag): void {
    if (this.residence > Residence.Home) this.wake();
    const { bucketSettle, base, front } = this;
    const inbox = this.tail - this.inboxStart;
    // V8 calls WASM directly only from a site that has seen one function.
    this.setCounts(
      this.residence === Residence.Home
        ? bucketSettle(base, front, inbox, isPopping)
        : this.kernel.bucketSettle(base, front, inbox, isPopping),
    );
  }
}
