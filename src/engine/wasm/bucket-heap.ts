import { makeRoom } from "../capacity.ts";
import { newColumns } from "../columns.ts";
import type { Columns, Engine, EngineName, EngineSettings, FastHeap } from "../engine.ts";
import { randomSeed } from "../seed.ts";
import { KeyType, Size } from "./abi.ts";
import type { Flag } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region } from "./region.ts";

/**
 * The JS side of assembly/bucket-heap.ts. A push appends to the inbox and a pop reads the front,
 * both through views, so most calls never enter WASM.
 *
 * The fields that name slots are the indices of their keys. Adding `idsAt` gives that of an id.
 *
 *   | inboxStart ... tail   (free) | frontStart ... top   (free) |
 */
export class BucketHeap<Score> extends Region implements Engine<Score>, FastHeap {
  readonly name: EngineName = "wasm";
  readonly settings: EngineSettings<Score>;
  private readonly codec: KeyCodec<Score>;
  private room = 0;
  private inboxStart = 0;
  /** Where the next push goes. */
  private tail = 0;
  /** Where the inbox ends, or 0 while asleep. */
  private tailLimit = 0;
  /** The first entry. */
  private top = -1;
  private frontStart = 0;
  /** No key in the inbox is below this, so the front may be popped up to it. NaN if unknown. */
  private bar: number = Number.NaN;
  private idsAt = 0;
  // Copies of what the codec and the arena have, one load nearer.
  private readonly isNarrow: boolean;
  private readonly flip: number;
  private ints: Int32Array = this.arena.i32;
  private doubles: Float64Array = this.arena.f64;

  constructor(settings: EngineSettings<Score>) {
    super();
    this.settings = settings;
    this.capacity = settings.capacity;
    this.codec = KeyCodec.of(settings.scoreType, settings.order);
    this.isNarrow = this.codec.type === KeyType.I32;
    this.flip = this.isNarrow ? this.codec.low : this.codec.sign;
    this.allocate(this.arena.kernel.bucketBytes(this.codec.type, this.capacity));
    this.init();
  }

  canAppend(): boolean {
    return this.tail < this.tailLimit && this.size < this.capacity;
  }

  append(id: number, score: number): void {
    const { ints } = this;
    const slot = this.tail++;
    let key: number;
    if (this.isNarrow) ints[slot] = key = score ^ this.flip;
    else this.doubles[slot] = key = score * this.flip;
    ints[slot + this.idsAt] = id;
    this.size++;
    if (key < this.bar) this.bar = key;
  }

  isReady(): boolean {
    const { top } = this;
    return (
      top >= this.frontStart && (this.isNarrow ? this.ints[top] : this.doubles[top]) <= this.bar
    );
  }

  prepare(): boolean {
    if (this.size === 0) return false;
    this.settle(1);
    return true;
  }

  take(): number {
    this.size--;
    return this.ints[this.top-- + this.idsAt] >>> 0;
  }

  firstScore(): number {
    const { top, flip } = this;
    return this.isNarrow ? (this.ints[top] ^ flip) >>> 0 : this.doubles[top] * flip;
  }

  resize(capacity: number): void {
    // Blocks lie anywhere in the region, so shrinking starts afresh.
    const entries = capacity < this.capacity ? this.unordered() : undefined;
    this.wake();
    this.allocate(this.arena.kernel.bucketBytes(this.codec.type, capacity));
    this.capacity = capacity;
    if (entries === undefined) {
      this.setRoom(this.arena.kernel.bucketGrow(this.base, capacity));
    } else {
      this.init();
      this.pushMany(entries);
    }
  }

  push(id: number, score: Score): undefined {
    if (!this.canAppend()) this.openInbox();
    if (this.codec.type !== KeyType.I64) {
      this.append(id, score as number);
      return;
    }
    this.codec.write(this.arena, this.tail, score);
    this.ints[this.tail++ + this.idsAt] = id;
    this.size++;
  }

  pushMany(entries: Columns<Score>): void {
    this.settle(0);
    const { arena, codec } = this;
    for (let start = 0; start < entries.ids.length; start += Size.Stage) {
      const count = Math.min(Size.Stage, entries.ids.length - start);
      codec.stage(arena, entries, start, count);
      this.size += count;
      this.setFront(arena.kernel.bucketPushStaged(this.base, this.front, count));
    }
  }

  peek(): number {
    if (!this.isReady()) this.settle(1);
    return this.ints[this.top + this.idsAt] >>> 0;
  }

  peekScore(): Score {
    if (!this.isReady()) this.settle(1);
    return this.codec.read(this.arena, this.top);
  }

  pop(): number {
    if (!this.isReady()) this.settle(1);
    return this.take();
  }

  popMany(wanted: number): Columns<Score> {
    const entries = newColumns(this, wanted);
    this.settle(0);
    const { arena, codec } = this;
    for (let start = 0; start < wanted; start += Size.Stage) {
      const count = Math.min(Size.Stage, wanted - start);
      this.size -= count;
      this.setFront(arena.kernel.bucketPopStaged(this.base, this.front, count));
      codec.unstage(arena, entries, start, count);
    }
    return entries;
  }

  leading(count: number): Columns<Score> {
    const copy = new BucketHeap({ ...this.settings, capacity: this.size });
    try {
      copy.pushMany(this.unordered());
      return copy.popMany(count);
    } finally {
      copy.dispose();
    }
  }

  /** Equal scores come oldest first. */
  unordered(): Columns<Score> {
    const entries = newColumns(this, this.size);
    this.settle(0);
    const { arena, codec, front } = this;
    // Popping the front only reads it, and we keep its old count.
    arena.kernel.bucketPopStaged(this.base, front, front);
    codec.unstage(arena, entries, 0, front);
    for (let start = front; start < this.size; ) {
      const count = arena.kernel.bucketRead(this.base, start === front ? 1 : 0);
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
    source.settle(0);
    this.copyRegion(source);
    this.room = source.room;
    this.locate();
    this.setFront(source.front);
  }

  override sleep(): void {
    super.sleep();
    this.tailLimit = 0;
    this.bar = Number.NaN;
  }

  override locate(): void {
    const { arena, codec } = this;
    const inbox = this.base + Size.Header;
    const moved = (inbox >> codec.shift) - this.inboxStart;
    this.inboxStart += moved;
    this.tail += moved;
    this.top += moved;
    this.idsAt = ((inbox + ((2 * this.room + Size.Stride) << codec.shift)) >> 2) - this.inboxStart;
    this.ints = arena.i32;
    this.doubles = arena.f64;
    this.frontStart = this.inboxStart + this.room;
    this.tailLimit = this.awake ? this.frontStart : 0;
  }

  protected init(): void {
    this.size = 0;
    this.setRoom(
      this.arena.kernel.bucketInit(this.base, this.codec.type, this.capacity, randomSeed()),
    );
    this.setFront(0);
  }

  private get front(): number {
    return this.top + 1 - this.frontStart;
  }

  private setRoom(room: number): void {
    this.top += room - this.room;
    this.room = room;
    this.locate();
  }

  /** After the kernel has emptied the inbox. */
  private setFront(count: number): void {
    this.tail = this.inboxStart;
    this.top = this.frontStart + count - 1;
    // Starting from the front's last key, rather than from infinity, spares most pushes a branch.
    const hasBar = count > 0 && this.codec.type !== KeyType.I64;
    const last = this.isNarrow ? this.ints[this.frontStart] : this.doubles[this.frontStart];
    this.bar = hasBar ? last : Number.NaN;
  }

  private openInbox(): void {
    this.wake();
    makeRoom(this, this.size + 1);
    if (this.tail === this.frontStart) this.settle(0);
  }

  private settle(refill: Flag): void {
    if (!this.awake) this.wake();
    this.setFront(
      this.arena.kernel.bucketSettle(this.base, this.front, this.tail - this.inboxStart, refill),
    );
  }
}
