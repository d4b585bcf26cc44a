import { makeRoom } from "../capacity.ts";
import { newColumns } from "../columns.ts";
import type { Columns, Engine, EngineName, EngineSettings } from "../engine.ts";
import { Size } from "./abi.ts";
import type { Flag } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region } from "./region.ts";

/**
 * The JS side of assembly/bucket-heap.ts. A push appends to the inbox and a pop reads the front,
 * both through views, so most calls never enter WASM.
 *
 * Slots 0 to `room` are the front, and the next `room` slots are the inbox.
 */
export class BucketHeap<Score> extends Region implements Engine<Score> {
  readonly name: EngineName = "wasm";
  readonly settings: EngineSettings<Score>;
  capacity: number;
  private readonly codec: KeyCodec<Score>;
  private room = 0;
  private front = 0;
  private inbox = 0;
  /** The slot of the best inbox entry that is ahead of the front's last entry, or else 0. */
  private challenger = 0;
  /** Where slot 0 is in the views. */
  private keysAt = 0;
  private idsAt = 0;

  constructor(settings: EngineSettings<Score>) {
    super();
    this.settings = settings;
    this.capacity = settings.capacity;
    this.codec = new KeyCodec(settings.scoreType, settings.order);
    this.allocate(this.arena.kernel.bucketBytes(this.codec.type, this.capacity));
    this.init();
  }

  resize(capacity: number): void {
    this.wake();
    this.settle(0);
    // Blocks lie anywhere in the region, so shrinking starts afresh.
    const entries = capacity < this.capacity ? this.unordered() : undefined;
    this.allocate(this.arena.kernel.bucketBytes(this.codec.type, capacity));
    this.capacity = capacity;
    if (entries === undefined) {
      this.room = this.arena.kernel.bucketGrow(this.base, capacity);
      this.locate();
    } else {
      this.init();
      this.pushMany(entries);
    }
  }

  push(id: number, score: Score): undefined {
    if (!this.awake || this.size === this.capacity || this.inbox === this.room) this.prepareInbox();
    const { arena, codec, keysAt } = this;
    const slot = this.room + this.inbox++;
    this.size++;
    arena.i32[this.idsAt + slot] = id;
    codec.write(arena, keysAt + slot, score);
    if (codec.isAhead(arena, keysAt + slot, keysAt + this.challenger)) this.challenger = slot;
  }

  pushMany({ ids, scores }: Columns<Score>): void {
    for (let index = 0; index < ids.length; index++) this.push(ids[index], scores[index]);
  }

  peek(): number {
    const slot = this.firstSlot();
    return this.arena.i32[this.idsAt + slot] >>> 0;
  }

  peekScore(): Score {
    const slot = this.firstSlot();
    return this.codec.read(this.arena, this.keysAt + slot);
  }

  pop(): number {
    const id = this.peek();
    this.front--;
    this.size--;
    return id;
  }

  popMany(count: number): Columns<Score> {
    const { ids, scores } = newColumns(this, count);
    for (let index = 0; index < count; index++) {
      scores[index] = this.peekScore();
      ids[index] = this.pop();
    }
    return { ids, scores };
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
    this.wake();
    this.settle(0);
    const { arena, codec, front } = this;
    for (let index = 0; index < front; index++) {
      entries.ids[index] = arena.i32[this.idsAt + front - 1 - index];
      entries.scores[index] = codec.read(arena, this.keysAt + front - 1 - index);
    }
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
    this.copyRegion(source, () => {
      this.capacity = source.capacity;
      this.room = source.room;
      this.front = source.front;
      this.inbox = source.inbox;
      this.challenger = source.challenger;
    });
  }

  protected init(): void {
    this.room = this.arena.kernel.bucketInit(this.base, this.codec.type, this.capacity);
    this.size = 0;
    this.front = 0;
    this.inbox = 0;
    this.challenger = 0;
    this.locate();
  }

  protected override locate(): void {
    const keys = this.base + Size.Header;
    this.keysAt = keys >> this.codec.shift;
    this.idsAt = (keys + ((2 * this.room) << this.codec.shift)) >> 2;
  }

  private prepareInbox(): void {
    this.wake();
    makeRoom(this, this.size + 1);
    if (this.inbox === this.room) this.settle(0);
  }

  /** The inbox can wait for as long as nothing in it beats the front's first entry. */
  private firstSlot(): number {
    const { keysAt, front, challenger } = this;
    if (
      !this.awake ||
      front === 0 ||
      (challenger !== 0 && this.codec.isAhead(this.arena, keysAt + challenger, keysAt + front - 1))
    ) {
      if (!this.awake) this.wake();
      this.settle(1);
    }
    return this.front - 1;
  }

  private settle(refill: Flag): void {
    this.front = this.arena.kernel.bucketSettle(this.base, this.front, this.inbox, refill);
    this.inbox = 0;
    this.challenger = 0;
  }
}
