// Bucket heaps of numbers. Each adds a fast path that never enters WASM, in methods small enough
// for V8 to inline into a user's loop, where a score is then never boxed.

import type { FastBuckets } from "../engine.ts";
import { isU32 } from "../score-type.ts";
import { Address } from "./abi.ts";
import { BucketHeap } from "./bucket-heap.ts";

export class U32Buckets extends BucketHeap<number> implements FastBuckets {
  private readonly flip: number = this.codec.low;
  /** No key in the write buffer is below this. */
  private threshold = 0;

  asFastBuckets(): FastBuckets {
    return this;
  }

  override offer(score: unknown): boolean {
    if (!isU32(score) || this.pushesLeft === 0 || this.size === this.capacity) return false;
    this.pushesLeft = (this.pushesLeft - 1) | 0;
    const key = score ^ this.flip;
    this.ints[this.tail] = key;
    if (key > this.threshold) return true;
    this.threshold = key;
    this.noteDue();
    return true;
  }

  override isReady(): boolean {
    return this.top >= this.topLimit && this.ints[this.top] <= this.threshold;
  }

  override firstScore(): number {
    return (this.ints[this.top] ^ this.flip) >>> 0;
  }

  protected override readThreshold(): void {
    this.threshold = this.ints[Address.Result / 4];
  }
}

export class F64Buckets extends BucketHeap<number> implements FastBuckets {
  private readonly sign: number = this.codec.sign;
  /** No key in the write buffer is below this. */
  private threshold = 0.5;
  declare private doubles: Float64Array;

  asFastBuckets(): FastBuckets {
    return this;
  }

  override offer(score: unknown): boolean {
    if (typeof score !== "number" || this.pushesLeft === 0 || this.size === this.capacity)
      return false;
    this.pushesLeft = (this.pushesLeft - 1) | 0;
    const key = score * this.sign;
    this.doubles[this.tail] = key;
    return key > this.threshold || this.lowerThreshold(key);
  }

  override isReady(): boolean {
    return this.top >= this.topLimit && this.doubles[this.top] <= this.threshold;
  }

  override firstScore(): number {
    return this.doubles[this.top] * this.sign;
  }

  override locate(): void {
    super.locate();
    this.doubles = this.arena.f64;
  }

  protected override readThreshold(): void {
    this.threshold = this.doubles[Address.Result / 8];
  }

  /** A NaN key fails `key > threshold` and so always comes here, which saves `offer` a test for NaN. */
  private lowerThreshold(key: number): boolean {
    if (Number.isNaN(key)) return false;
    this.threshold = key;
    this.noteDue();
    return true;
  }
}
