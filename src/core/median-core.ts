import { badArgument, checkCount, describe } from "../api/errors.ts";
import { pushAll } from "../engine/columns.ts";
import { createPlainEngine, createTree } from "../engine/create.ts";
import {
  type Engine,
  type EngineHost,
  type KeyedEngine,
  type MakeEngine,
  type Order,
  Tier,
} from "../engine/engine.ts";
import { createTwinHeap, type TwinHeap } from "../engine/twin-heap.ts";
import { checkCapacity, grownCapacity } from "./capacity.ts";
import { checkList, checkScore, checkScores } from "./checks.ts";
import { Core, disposedPart } from "./core.ts";
import type { MedianOptions } from "./options.ts";
import { DEFAULT_CAPACITY, resolveOptions, type Settings } from "./settings.ts";
import { InTree } from "./tiers.ts";

const OPTIONS: readonly string[] = ["scores", "compare", "capacity", "engine", "window", "limit"];

export function createMedianCore<Value>(options: unknown): MedianCore<Value> {
  const settings = resolveOptions<Value, Value>(options, OPTIONS);
  const { window, limit } = (options ?? {}) as MedianOptions<Value>;
  if (window !== undefined) checkCount("window", window, 1);
  if (limit !== undefined) checkCount("limit", limit, 1);
  if (window && limit) throw badArgument("limit", limit, "left out when window is given");
  if (window) return new WindowMedian(settings, createTree, window);
  if (limit) return new LimitedMedian(settings, createTwinHeap, limit);
  return new WholeMedian(settings, createPlainEngine, Infinity);
}

/** Behind `MedianHeap`: two halves, whose first entries are the middle values. */
export abstract class MedianCore<Value, Half extends Engine<Value> = Engine<Value>> extends Core<
  Value,
  Value
> {
  /** Whose `middle` decides what a limit drops. A subclass of `MedianHeap` may override that. */
  owner: Pick<MedianCore<Value>, "middle"> = this;
  /** The lower half, highest first. It has the odd value out. */
  protected low: Half;
  /** The upper half, lowest first. */
  protected high: Half;
  /** The most values that are kept. */
  protected readonly most: number;
  protected readonly makeHalf: MakeEngine<Value, Half>;
  /** An id that is free, if any is. */
  protected nextId = 0;

  constructor(
    settings: Settings<Value, Value>,
    makeHalf: MakeEngine<Value, Half>,
    most: number,
    original?: MedianCore<Value, Half>,
  ) {
    super(settings, most === Infinity ? InTree.None : InTree.All, original);
    this.makeHalf = makeHalf;
    this.most = most;
    const capacity = checkCapacity("capacity", original ? 0 : settings.capacity, this.mostEntries);
    this.low = this.createHalf("max", capacity);
    this.high = this.createHalf("min", capacity);
    if (original === undefined) return;
    this.low.copyFrom(original.low);
    this.high.copyFrom(original.high);
    this.nextId = original.nextId;
  }

  /** Drops what has to go before `value` comes. Gives the id for it. */
  protected abstract makeWayFor(value: Value): number;

  get size(): number {
    return this.low.size + this.high.size;
  }

  push(value: Value): void {
    this.beforeChange();
    const checked = checkScore<Value>(this.scoreType, value, "value");
    this.makeRoom(1);
    if (this.settings.compare === undefined) this.add(checked);
    else this.addAll([checked]);
    this.afterWrite();
  }

  pushMany(values: ArrayLike<Value>): void {
    this.beforeChange();
    checkList("values", values);
    const checked = checkScores<Value>(this.scoreType, values, "values");
    this.afterWrites(checked.length);
    this.makeRoom(checked.length);
    this.addAll(checked);
  }

  middle(): [low: Value, high: Value] | undefined {
    const { low, high } = this;
    if (low.size === 0) return undefined;
    return [low.peekScore(), (low.size > high.size ? low : high).peekScore()];
  }

  median(): number | undefined {
    const { low, high } = this;
    if (low.size === 0) return undefined;
    const below = low.peekScore();
    const above = low.size > high.size ? below : high.peekScore();
    if (typeof below !== "number" || typeof above !== "number") {
      throw new TypeError(`median needs numbers, but a value is ${describe(below)}; use middle`);
    }
    const mean = (below + above) / 2;
    // The sum of two huge values overflows.
    return Number.isFinite(mean) ? mean : below / 2 + above / 2;
  }

  clear(): void {
    this.beforeChange();
    this.low.clear();
    this.high.clear();
    this.nextId = 0;
  }

  clone(): this {
    this.checkUsable();
    return Reflect.construct(this.constructor, [this.settings, this.makeHalf, this.most, this]);
  }

  preview(): [shown: unknown, hidden: number] {
    return [{ middle: this.middle() }, 0];
  }

  protected listFirst(): Value[] {
    const [low, high] = [this.low, this.high].map((half) => this.leadingIn(half, half.size).scores);
    return [...low].reverse().concat([...high]);
  }

  protected createSample(host: EngineHost<Value>): Half {
    return this.makeHalf(host, DEFAULT_CAPACITY);
  }

  protected renewEngines(): void {
    const low = this.createHalf("max", this.low.capacity);
    const high = this.createHalf("min", this.high.capacity);
    pushAll(low, this.low.unordered());
    pushAll(high, this.high.unordered());
    this.low = low;
    this.high = high;
  }

  protected release(): void {
    this.high.dispose();
    this.low.dispose();
    this.low = disposedPart();
    this.high = this.low;
  }

  protected balance(): void {
    const { low, high } = this;
    if (low.size > high.size + 1) moveFirst(low, high);
    else if (high.size > low.size) moveFirst(high, low);
  }

  private createHalf(order: Order, capacity: number): Half {
    const { scoreType, compare } = this.settings;
    return this.makeHalf(this, capacity, false, { scoreType, order, lifo: false, compare });
  }

  /** Makes room first, so that nothing can fail between one half and the other. */
  private makeRoom(additional: number): void {
    const total = Math.min(this.size + additional, this.most);
    if (this.isBusy(total) || total > this.high.capacity) this.moveIfDue(total);
    // A tree needs room for every id, since any of them may come to it.
    const needed = this.tier === Tier.Buckets ? (total >> 1) + 3 : total;
    if (needed <= this.high.capacity) return;
    for (const half of [this.low, this.high]) {
      if (needed > half.capacity) half.grow(grownCapacity(half.capacity, needed, this.mostEntries));
    }
  }

  private addAll(values: ArrayLike<Value>): void {
    const { nextId } = this;
    try {
      this.atomically(() => {
        for (let index = 0; index < values.length; index++) this.add(values[index]);
      });
    } catch (error) {
      this.nextId = nextId;
      throw error;
    }
  }

  private add(value: Value): void {
    const id = this.makeWayFor(value);
    const { low, high } = this;
    if (low.size === 0 || this.ascending(value, low.peekScore()) <= 0) low.push(id, value);
    else high.push(id, value);
    this.balance();
  }
}

class WholeMedian<Value> extends MedianCore<Value> {
  protected makeWayFor(): number {
    return this.nextId++;
  }
}

/** Ids are places in a ring. */
class WindowMedian<Value> extends MedianCore<Value, KeyedEngine<Value>> {
  protected makeWayFor(): number {
    const id = this.nextId;
    this.nextId = (id + 1) % this.most;
    if (this.size < this.most) return id;
    (this.low.scoreAt(id) === undefined ? this.high : this.low).remove(id);
    this.balance();
    return id;
  }
}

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

function moveFirst<Value>(from: Engine<Value>, to: Engine<Value>): void {
  const value = from.peekScore();
  to.push(from.pop(), value);
}
