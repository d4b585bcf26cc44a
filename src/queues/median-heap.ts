import { makeRoom } from "../engine/capacity.ts";
import { createEngine } from "../engine/create.ts";
import type { KeyedEngine, Order } from "../engine/engine.ts";
import { TwinHeap } from "../engine/twin-heap.ts";
import { badArgument, checkCount, describe } from "../errors.ts";
import { encodeValue } from "../snapshot/json-values.ts";
import { checkList, checkScore, checkScores } from "./checks.ts";
import { Collection, disposedPart } from "./collection.ts";
import { resolveOptions, type ScoreOptions } from "./options.ts";

export interface MedianOptions<Value = number> extends ScoreOptions<Value> {
  /** Keep only the latest so many values. */
  window?: number;
  /** Keep at most so many values, by dropping extremes. The median becomes approximate. */
  limit?: number;
}

const OPTIONS: readonly string[] = ["scores", "compare", "capacity", "engine", "window", "limit"];

class MedianHeap<Value> extends Collection<Value, Value> {
  /** The lower half, highest first. It has the odd value out. */
  private low: KeyedEngine<Value>;
  /** The upper half, lowest first. */
  private high: KeyedEngine<Value>;
  private readonly window: number | undefined;
  private readonly limit: number | undefined;
  /** In a window, the next place in a ring. Under a limit, an id that is free if any is. */
  private nextId = 0;

  constructor(options?: MedianOptions<Value>) {
    super(resolveOptions(options, OPTIONS));
    const { window, limit } = options ?? {};
    this.window = window === undefined ? window : checkCount("window", window, 1);
    this.limit = limit === undefined ? limit : checkCount("limit", limit, 1);
    if (window && limit) throw badArgument("limit", limit, "left out when window is given");
    this.low = this.createHalf("max");
    this.high = this.createHalf("min");
  }

  get size(): number {
    return this.low.size + this.high.size;
  }

  /** Adds a value. O(log n), amortised unless there is a `window` or a `limit`. */
  push(value: Value): void {
    this.beforeChange();
    const checked = checkScore<Value>(this.scoreType, value, "value");
    const { low, high } = this;
    if (low.size + 1 >= low.capacity || high.size + 1 >= high.capacity) this.reserve(1);
    if (this.settings.compare === undefined) this.add(checked);
    else this.addAll([checked]);
  }

  /** As `push` for each value in order, but all or nothing. */
  pushMany(values: ArrayLike<Value>): void {
    this.beforeChange();
    checkList("values", values);
    const checked = checkScores<Value>(this.scoreType, values, "values");
    this.reserve(checked.length);
    this.addAll(checked);
  }

  /** The two middle values, equal if the size is odd, or `undefined` if there are none. */
  middle(): [low: Value, high: Value] | undefined {
    const { low, high } = this;
    if (low.size === 0) return undefined;
    return [low.peekScore(), (low.size > high.size ? low : high).peekScore()];
  }

  /** The mean of the two middle values, which must be numbers, or `undefined` if there are none. */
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

  /** Removes every value. O(n) at most. */
  clear(): void {
    this.beforeChange();
    this.low.clear();
    this.high.clear();
    this.nextId = 0;
  }

  /** An independent copy. O(n). */
  clone(): this {
    const { scores, compare, engine } = this.settings;
    const copy = this.sibling(MedianHeap, {
      scores,
      compare,
      engine,
      window: this.window,
      limit: this.limit,
    });
    copy.low.copyFrom(this.low);
    copy.high.copyFrom(this.high);
    copy.nextId = this.nextId;
    return copy;
  }

  /** The size and the middle values, for logs. It is not a snapshot. */
  toJSON(): unknown {
    return encodeValue({ size: this.size, middle: this.middle() ?? null });
  }

  protected release(): void {
    this.high.dispose();
    this.low.dispose();
    this.low = disposedPart();
    this.high = this.low;
  }

  protected preview(): [shown: unknown, hidden: number] {
    return [{ middle: this.middle() }, 0];
  }

  /** The plainest engine that will do: a window removes by id, and a limit pops the far ends. */
  private createHalf(order: Order): KeyedEngine<Value> {
    const settings = this.engineSettings(this.window !== undefined, order);
    return (this.limit === undefined ? createEngine : TwinHeap.create)(this.engine, settings);
  }

  /** Makes room first, so that nothing can fail between one half and the other. */
  private reserve(additional: number): void {
    const total = Math.min(this.size + additional, this.window ?? this.limit ?? Infinity);
    const needed = Math.ceil(total / 2) + 2;
    makeRoom(this.low, needed);
    makeRoom(this.high, needed);
  }

  private addAll(values: ArrayLike<Value>): void {
    const { nextId } = this;
    const addEach = (): void => {
      for (let index = 0; index < values.length; index++) this.add(values[index]);
    };
    try {
      this.low.atomically(() => this.high.atomically(addEach));
    } catch (error) {
      this.nextId = nextId;
      throw error;
    }
  }

  private add(value: Value): void {
    const { low, high } = this;
    const id = this.window === undefined && this.limit === undefined ? 0 : this.makeWayFor(value);
    if (low.size === 0 || this.ascending(value, low.peekScore()) <= 0) low.push(id, value);
    else high.push(id, value);
    this.balance();
  }

  private balance(): void {
    const { low, high } = this;
    if (low.size > high.size + 1) moveFirst(low, high);
    else if (high.size > low.size) moveFirst(high, low);
  }

  /** Drops what the window or limit says must go. Gives the id for the newcomer. */
  private makeWayFor(value: Value): number {
    let id = this.nextId++;
    if (this.window !== undefined) {
      this.nextId %= this.window;
      if (this.low.remove(id) === undefined) this.high.remove(id);
    } else if (this.size === this.limit) {
      const [low, high] = this.middle() as [Value, Value];
      const isAbove = this.ascending(value, high) > 0;
      const isBelow = !isAbove && this.ascending(value, low) < 0;
      id = this.dropExtreme(isBelow ? "max" : "min");
      if (!isAbove && !isBelow && this.size > 0) this.nextId = this.dropExtreme("max");
    }
    this.balance();
    return id;
  }

  private dropExtreme(order: Order): number {
    const half = order === "max" && this.high.size > 0 ? this.high : this.low;
    return (half as TwinHeap<Value>).end(order).pop();
  }
}

function moveFirst<Value>(from: KeyedEngine<Value>, to: KeyedEngine<Value>): void {
  const value = from.peekScore();
  to.push(from.pop(), value);
}

/** The overloads make types follow the options. */
export interface MedianHeapConstructor {
  new (options: MedianOptions<bigint> & { scores: "i64" }): MedianHeap<bigint>;
  new <Value = number>(options?: MedianOptions<Value>): MedianHeap<Value>;
}

/**
 * A running median, of all values or of a sliding window.
 *
 * @example
 * const latency = new MedianHeap({ window: 1000 });
 * latency.pushMany([12, 7, 30]);
 * latency.median(); // 12
 */
const TypedMedianHeap = MedianHeap as unknown as MedianHeapConstructor;
type TypedMedianHeap<Value = number> = MedianHeap<Value>;

export { TypedMedianHeap as MedianHeap };
