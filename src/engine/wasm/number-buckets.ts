// Bucket heaps of numbers. Each adds a short way that never enters WASM, in methods small enough
// for V8 to inline into a user's loop, where a score is then never boxed.

import { outOfLine } from "../../out-of-line.ts";
import type { Ordering } from "../engine.ts";
import { Address, Room } from "./abi.ts";
import { BucketHeap } from "./bucket-heap.ts";
import type { Flag } from "./kernel.ts";

/** Above every index. */
const enum Place {
  None = 0x3fffffff,
}

/** `Score` is always a number. */
export abstract class NumberBuckets<Score> extends BucketHeap<Score> {
  /** How many more pushes the short way may take. */
  declare protected pushesLeft: number;
  /** The last place that it may pop. */
  declare protected topLimit: number;

  /** Writes the score if it is valid and there is room, for `append` to follow. */
  abstract offer(score: unknown): boolean;

  /** Whether `firstId`, `firstScore` and `take` may be called. */
  abstract isReady(): boolean;

  abstract firstScore(): number;

  /** Reads from the kernel's result how far the front may be popped before the inbox is due. */
  protected abstract readBar(): void;

  /** Gets ready, unless there is no entry. Gives whether it did. */
  prepare(): boolean {
    if (this.size === 0) return false;
    outOfLine(this.settle, this, 1);
    return true;
  }

  /** Sends the next push the general way, which opens the inbox again. */
  closeShortWay(): void {
    this.pushesLeft = 0;
  }

  override push(id: number, score: Score): void {
    const { codec } = this;
    // A median's halves keep passing each other their first entry, which needs no kernel.
    if (
      this.isReady() &&
      this.front < Room.Front &&
      ((score as number) - this.firstScore()) * codec.sign < 0
    ) {
      codec.writeKey(this.arena, ++this.top, score);
      this.ints[this.top + this.idsAt] = id;
      this.size++;
      return;
    }
    this.pushesLeft = this.openInbox();
    this.offer(score);
    this.append(id);
  }

  override peekScore(): Score {
    this.exposeFirst();
    return this.firstScore() as Score;
  }

  override locate(): void {
    super.locate();
    this.closeShortWay();
    this.topLimit = Place.None;
  }

  protected override exposeFirst(): void {
    if (!this.isReady()) this.settle(1);
  }

  protected override setCounts(counts: number): void {
    super.setCounts(counts);
    this.topLimit = Place.None;
  }

  protected override settle(isPopping: Flag): void {
    super.settle(isPopping);
    this.readBar();
    if (this.front > 0) this.topLimit = this.top + 1 - this.front;
  }

  /** After a push at or below the bar. If the newest is first, it is ahead even of its equals. */
  protected noteDue(): void {
    if (this.ordering.lifo === true) this.topLimit = Place.None;
  }
}

export class U32Buckets<Score> extends NumberBuckets<Score> {
  private readonly flip: number;
  /** No key in the inbox is below this. */
  private bar = 0;

  constructor(ordering: Ordering<Score>, capacity: number) {
    super(ordering, capacity);
    this.flip = this.codec.low;
  }

  offer(score: unknown): boolean {
    if (typeof score !== "number" || score >>> 0 !== score) return false;
    if (this.pushesLeft === 0 || this.size === this.capacity) return false;
    this.pushesLeft = (this.pushesLeft - 1) | 0;
    const key = score ^ this.flip;
    this.ints[this.tail] = key;
    if (key > this.bar) return true;
    this.bar = key;
    this.noteDue();
    return true;
  }

  isReady(): boolean {
    return this.top >= this.topLimit && this.ints[this.top] <= this.bar;
  }

  firstScore(): number {
    return (this.ints[this.top] ^ this.flip) >>> 0;
  }

  protected readBar(): void {
    this.bar = this.ints[Address.Result / 4];
  }
}

export class F64Buckets<Score> extends NumberBuckets<Score> {
  private readonly sign: number;
  /** No key in the inbox is below this. */
  private bar = 0.5;
  declare private doubles: Float64Array;

  constructor(ordering: Ordering<Score>, capacity: number) {
    super(ordering, capacity);
    this.sign = this.codec.sign;
  }

  offer(score: unknown): boolean {
    if (typeof score !== "number" || this.pushesLeft === 0 || this.size === this.capacity)
      return false;
    this.pushesLeft = (this.pushesLeft - 1) | 0;
    const key = score * this.sign;
    this.doubles[this.tail] = key;
    return key > this.bar || this.lowerBar(key);
  }

  isReady(): boolean {
    return this.top >= this.topLimit && this.doubles[this.top] <= this.bar;
  }

  firstScore(): number {
    return this.doubles[this.top] * this.sign;
  }

  override locate(): void {
    super.locate();
    this.doubles = this.arena.f64;
  }

  protected readBar(): void {
    this.bar = this.doubles[Address.Result / 8];
  }

  /** NaN is above nothing, so only here does it need a test. */
  private lowerBar(key: number): boolean {
    if (Number.isNaN(key)) return false;
    this.bar = key;
    this.noteDue();
    return true;
  }
}
