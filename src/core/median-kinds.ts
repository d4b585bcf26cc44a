// Which values a median or a quantile keeps: all of them, a window, or a limited number.

import { badArgument, checkCount } from "../api/errors.ts";
import { createPlainEngine, createTree } from "../engine/create.ts";
import type { KeyedEngine, Order } from "../engine/engine.ts";
import { createTwinHeap, type TwinHeap } from "../engine/twin-heap.ts";
import { MedianCore, moveFirst } from "./median-core.ts";
import type { MedianOptions } from "./options.ts";
import { DEFAULT_CAPACITY, resolveOptions, type Settings } from "./settings.ts";

const OPTIONS: readonly string[] = ["scores", "compare", "capacity", "engine", "window", "limit"];

export function createMedianCore<Value>(options: unknown): MedianCore<Value> {
  const settings = resolveOptions<Value, Value>(options, OPTIONS);
  const { window, limit } = (options ?? {}) as MedianOptions<Value>;
  if (limit === undefined) return createExact(settings, window);
  checkCount("limit", limit, 1);
  if (window === undefined) return new LimitedMedian(settings, createTwinHeap, limit);
  throw badArgument("limit", limit, "left out when window is given");
}

export function createQuantileCore(q: unknown, options: unknown): MedianCore<number> {
  if (typeof q !== "number" || !(q >= 0 && q <= 1)) {
    throw badArgument("q", q, "a number from 0 to 1", "number");
  }
  const settings = resolveOptions<number, number>(options, ["window", "capacity", "engine"]);
  return createExact(settings, (options as MedianOptions | undefined)?.window, q);
}

function createExact<Value>(
  settings: Settings<Value, Value>,
  window?: number,
  q?: number,
): MedianCore<Value> {
  if (window === undefined) return new WholeMedian(settings, createPlainEngine, Infinity, q);
  if (window !== Infinity) checkCount("window", window, 1);
  return new WindowMedian(settings, createTree, window, q);
}

/** Keeps every value. It never has to find one again, so it can use the faster bucket heap. */
class WholeMedian<Value> extends MedianCore<Value> {
  protected makeWayFor(): number {
    return this.nextId++;
  }
}

/**
 * Ids are positions in a ring buffer, in order of arrival: the `size` positions before `nextId`.
 * The ring is as long as the capacity, up to the window.
 */
class WindowMedian<Value> extends MedianCore<Value, KeyedEngine<Value>> {
  override shift(): Value | undefined {
    this.beforeChange();
    if (this.size === 0) return undefined;
    this.shrinkIfSparse();
    const id = this.oldestId();
    const inLow = this.low.scoreAt(id);
    const value = inLow === undefined ? this.high.scoreAt(id) : inLow;
    if (this.settings.compare === undefined) this.remove(id);
    else this.atomically(() => this.remove(id));
    this.afterWrite();
    return value;
  }

  override clear(): void {
    super.clear();
    if (this.most === Infinity) this.shrinkIfSparse();
  }

  protected makeWayFor(): number {
    const id = this.nextId === this.ringLength() ? 0 : this.nextId;
    if (this.size === this.most) this.remove(id);
    this.nextId = id + 1;
    return id;
  }

  /** Ids that wrap around the end of the ring would be out of order in a longer one. */
  protected override growHalves(capacity: number): void {
    if (this.nextId < this.size) this.renumber(capacity);
    else super.growHalves(capacity);
  }

  private ringLength(): number {
    return Math.min(this.high.capacity, this.most);
  }

  private oldestId(): number {
    const id = this.nextId - this.size;
    return id < 0 ? id + this.ringLength() : id;
  }

  private remove(id: number): void {
    const half = this.low.scoreAt(id) === undefined ? this.high : this.low;
    const other = half === this.low ? this.high : this.low;
    // Refilled before the removal, so that the half is never empty.
    if (half.size === 1 && other.size > 1) moveFirst(other, half);
    half.remove(id);
    this.balance();
  }

  private shrinkIfSparse(): void {
    const capacity = Math.max(2 * this.size, DEFAULT_CAPACITY);
    if (this.high.capacity > 2 * capacity) this.renumber(capacity);
  }

  /** Moves the values to a ring for this capacity, with the oldest at 0. Equal values keep their order. */
  private renumber(capacity: number): void {
    const [oldest, length] = [this.oldestId(), this.ringLength()];
    this.rebuild(capacity, (half) => {
      const { ids, scores } = half.inWriteOrder();
      return { ids: ids.map((id) => (id - oldest + length) % length), scores };
    });
    this.nextId = this.size;
  }
}

/** Each half is double-ended, so that the lowest and the highest value can be dropped. */
class LimitedMedian<Value> extends MedianCore<Value, TwinHeap<Value>> {
  protected makeWayFor(value: Value): number {
    if (this.size < this.most) return this.nextId++;
    const [low, high] = this.owner.middle() as [Value, Value];
    const isAbove = this.ascending(value, high) > 0;
    const isBelow = !isAbove && this.ascending(value, low) < 0;
    const id = this.dropExtreme(isBelow ? "max" : "min");
    if (!isAbove && !isBelow && this.size > 0) this.nextId = this.dropExtreme("max");
    this.balance();
    return id;
  }

  private dropExtreme(order: Order): number {
    const half = order === "max" && this.high.size > 0 ? this.high : this.low;
    return half.end(order).pop();
  }
}
