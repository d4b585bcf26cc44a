import { describe } from "../api/errors.ts";
import { pushAll } from "../engine/columns.ts";
import { createPlainEngine } from "../engine/create.ts";
import {
  type Columns,
  type Engine,
  type EngineHost,
  type MakeEngine,
  type Order,
  Tier,
} from "../engine/engine.ts";
import { checkCapacity, grownCapacity } from "./capacity.ts";
import { checkList, checkScore, checkScores } from "./checks.ts";
import { Core, disposedPart } from "./core.ts";
import { DEFAULT_CAPACITY, type Settings } from "./settings.ts";
import { InTree } from "./tiers.ts";

/**
 * Implements `MedianHeap` and `QuantileHeap`. The sorted values are split into two heaps, called halves
 * whatever their sizes, whose first entries are the values on either side of the quantile.
 *
 * With two values or more, neither half is empty. A tree that empties gives up its slots, and
 * would take O(n) to open them again for the next high id.
 */
export abstract class MedianCore<Value, Half extends Engine<Value> = Engine<Value>> extends Core<
  Value,
  Value
> {
  /** `limit` drops values by this object's `middle()`, so that a subclass of `MedianHeap` can override it. */
  owner: Pick<MedianCore<Value>, "middle"> = this;
  /** The values up to sorted position `split * (size - 1)`, highest first. */
  protected low: Half;
  /** The other values, lowest first. */
  protected high: Half;
  /** The most values that are kept. */
  protected readonly most: number;
  protected readonly makeHalf: MakeEngine<Value, Half>;
  /** The id for the next value, unless a subclass reuses that of a value which has left. */
  protected nextId = 0;
  /** The quantile of a `QuantileHeap`. A `MedianHeap` has none. */
  private readonly q: number | undefined;
  /** `q`, or 0.5 for a median. It is kept below 1, so that the highest value stays in the upper half. */
  private readonly split: number;

  constructor(
    settings: Settings<Value, Value>,
    makeHalf: MakeEngine<Value, Half>,
    most: number,
    q?: number,
    original?: MedianCore<Value, Half>,
  ) {
    super(settings, makeHalf === createPlainEngine ? InTree.None : InTree.All, original);
    this.makeHalf = makeHalf;
    this.most = most;
    this.q = q;
    this.split = Math.min(q ?? 0.5, 1 - Number.EPSILON);
    const capacity = checkCapacity("capacity", original ? 0 : settings.capacity, this.mostEntries);
    this.low = this.createHalf("max", capacity);
    this.high = this.createHalf("min", capacity);
    if (original === undefined) return;
    this.low.copyFrom(original.low);
    this.high.copyFrom(original.high);
    this.nextId = original.nextId;
  }

  /** Drops any values that must leave before `value` is added, and gives the id to add it under. */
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

  shift(): Value | undefined {
    this.beforeChange();
    throw new TypeError(
      "shift needs the option window. To keep every value until it is shifted, use window: Infinity",
    );
  }

  quantile(this: MedianCore<number>): number | undefined {
    const { low, high } = this;
    const last = low.size - 1;
    if (last < 0) return undefined;
    const fraction = (this.q as number) * (last + high.size) - last;
    if (fraction === 0) return low.peekScore();
    return fraction === 1
      ? high.peekScore()
      : interpolate(low.peekScore(), high.peekScore(), fraction);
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
    return Reflect.construct(this.constructor, [
      this.settings,
      this.makeHalf,
      this.most,
      this.q,
      this,
    ]);
  }

  preview(): [shown: unknown, hidden: number] {
    if (this.q === undefined) return [{ middle: this.middle() }, 0];
    return [{ quantile: (this as unknown as MedianCore<number>).quantile() }, 0];
  }

  protected listFirst(): Value[] {
    const [low, high] = [this.low, this.high].map((half) => this.leadingIn(half, half.size).scores);
    return [...low].reverse().concat([...high]);
  }

  protected createSample(host: EngineHost<Value>): Half {
    return this.makeHalf(host, DEFAULT_CAPACITY);
  }

  protected renewEngines(): void {
    this.rebuild(this.high.capacity, (half) => half.unordered());
  }

  /** Replaces the halves with new ones of the present tier. If it throws, they are as they were. */
  protected rebuild(capacity: number, entriesOf: (half: Half) => Columns<Value>): void {
    const old = [this.high, this.low];
    const low = this.createHalf("max", capacity);
    const high = this.createHalf("min", capacity);
    pushAll(low, entriesOf(this.low));
    pushAll(high, entriesOf(this.high));
    this.low = low;
    this.high = high;
    for (const half of old) half.dispose();
  }

  /** The upper half grows last, so its capacity stands for both. */
  protected growHalves(capacity: number): void {
    for (const half of [this.low, this.high]) if (capacity > half.capacity) half.grow(capacity);
  }

  protected release(): void {
    this.high.dispose();
    this.low.dispose();
    this.low = disposedPart();
    this.high = this.low;
  }

  protected balance(): void {
    const { low, high } = this;
    const last = low.size - 1;
    const position = this.split * (last + high.size);
    if (last > position && last > 0) moveFirst(low, high);
    else if (last + 1 <= position && high.size > 0) moveFirst(high, low);
  }

  private createHalf(order: Order, capacity: number): Half {
    const { scoreType, compare } = this.settings;
    return this.makeHalf(this, capacity, false, { scoreType, order, lifo: false, compare });
  }

  /** Runs before a write, so that no allocation can fail while a value is moving between the halves. */
  private makeRoom(additional: number): void {
    const total = Math.min(this.size + additional, this.most);
    if (this.isBusy(total) || total > this.high.capacity) this.moveIfDue(total);
    const largerShare = 0.5 + Math.abs(this.split - 0.5);
    // A tree's ids are its slots, and any id may move to either half, so both need room for all.
    const needed = this.tier === Tier.Buckets ? ((total * largerShare) | 0) + 3 : total;
    const { capacity } = this.high;
    if (needed > capacity) this.growHalves(grownCapacity(capacity, needed, this.mostEntries));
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

/** NumPy's formula, which measures from the nearer value. `fraction` is strictly between 0 and 1. */
function interpolate(below: number, above: number, fraction: number): number {
  const gap = above - below;
  // The gap is not finite beside an infinity, or between huge values of opposite sign.
  if (!Number.isFinite(gap)) return below * (1 - fraction) + above * fraction;
  return fraction < 0.5 ? below + gap * fraction : above - gap * (1 - fraction);
}

export function moveFirst<Value>(from: Engine<Value>, to: Engine<Value>): void {
  const value = from.peekScore();
  to.push(from.pop(), value);
}
