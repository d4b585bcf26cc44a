/// <reference lib="esnext.disposable" preserve="true" />
import { chooseEngine } from "../engine/create.ts";
import type { Comparator, EngineName, EngineSettings, Order } from "../engine/engine.ts";
import { type Column, naturalOrder, type ScoreType } from "../engine/score-type.ts";
import { badArgument, disposedError } from "../errors.ts";
import { checkItem, checkScore, checkScores } from "./checks.ts";
import { type Settings, scoreTypeOf } from "./options.ts";

export const enum State {
  Open = 0,
  InCallback = 1,
  Disposed = 2,
}

export const ENTRIES_LOGGED = 10;

type Inspect = (value: unknown, options: object) => string;

/** Stands in for the parts of a disposed queue, so that reads need no check of their own. */
export function disposedPart<Part>(): Part {
  return new Proxy(
    {},
    {
      get(): never {
        throw disposedError();
      },
    },
  ) as Part;
}

/** What every class shares: its settings, and the guards against misuse. */
export abstract class Collection<Item, Score> {
  protected state: State = State.Open;
  protected readonly settings: Settings<Item, Score>;
  protected readonly scoreType: ScoreType;
  protected readonly u32Items: boolean;
  /** The user's comparator under guard, or the natural order. */
  protected readonly ascending: Comparator<Score>;
  private readonly engineName: EngineName;
  /** With the size, this tells an iterator whether the queue has changed. */
  private writes = 0;

  protected constructor(settings: Settings<Item, Score>) {
    this.settings = settings;
    this.scoreType = scoreTypeOf(settings.scores);
    this.u32Items = settings.items === "u32";
    this.ascending = settings.compare === undefined ? naturalOrder : this.guardedCompare.bind(this);
    this.engineName = chooseEngine(settings.engine);
  }

  /** The number of entries. O(1). */
  abstract get size(): number;

  /** Which engine runs this queue. */
  get engine(): EngineName {
    this.checkUsable();
    return this.engineName;
  }

  /** Whether there are no entries. O(1). */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** Gives the memory back now; later use throws. Optional: garbage collection does it too. */
  dispose(): void {
    if (this.state === State.Disposed) return;
    this.beforeChange();
    this.release();
    this.state = State.Disposed;
  }

  /** The same as `dispose()`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Frees the engines, and puts a `disposedPart` in place of each. */
  protected abstract release(): void;

  /** What `console.log` shows after the size, and how many entries that leaves out. */
  protected abstract preview(): [shown: unknown, hidden: number];

  protected [/* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom")](
    depth: number | null,
    options: object,
    inspect: Inspect,
  ): string {
    const { name } = this.constructor;
    if (this.state === State.Disposed) return `${name} (disposed)`;
    // Items may refer back to the queue, so the depth must run out.
    const left = Math.min(depth ?? 4, 4);
    if (left < 0) return `${name}(${this.size})`;
    const [shown, hidden] = this.preview();
    const text = inspect(shown, { ...options, depth: left });
    return `${name}(${this.size}) ${text}${hidden > 0 ? ` and ${hidden} more` : ""}`;
  }

  /**
   * An empty queue of the same class, for `clone`. A subclass's constructor could lose the options,
   * so it is not run; its public fields are copied instead.
   */
  protected sibling(Class: new (...args: never[]) => unknown, ...args: unknown[]): this {
    const copy = Reflect.construct(Class, args, this.constructor);
    return Object.assign(copy, { ...this, ...copy });
  }

  protected checkUsable(): void {
    if (this.state === State.Disposed) throw disposedError();
  }

  /** Small enough that V8 always inlines it. */
  protected beforeChange(): void {
    if (this.state !== State.Open) this.refuseChange();
  }

  /** The mask keeps the count a small integer. */
  protected afterWrite(): void {
    this.writes = (this.writes + 1) & 0x3fffffff;
  }

  /**
   * Yields from `values` and throws once the queue has changed. It is the iterator that throws,
   * and not the change, because nothing tells us when an iterator has been abandoned.
   */
  protected watched<Value>(values: Iterable<Value>): IterableIterator<Value> {
    const { size, writes } = this;
    return checkedBetween(values, () => {
      if (size === this.size && writes === this.writes) return;
      throw new TypeError("The queue was changed during iteration; drain() allows that");
    });
  }

  /** Runs the user's code, which may read the queue but not change it. */
  protected callBack<Args extends unknown[], Result>(
    callback: (...args: Args) => Result,
    ...args: Args
  ): Result {
    const { state } = this;
    this.state = State.InCallback;
    try {
      return callback(...args);
    } finally {
      this.state = state;
    }
  }

  /** The checked score of a call that gave none. */
  protected defaultScore(item: Item): Score {
    const { scoreOf } = this.settings;
    if (scoreOf === undefined) return checkScore(this.scoreType, item, "score (the item itself)");
    return checkScore(this.scoreType, this.callBack(scoreOf, item), "score from scoreOf");
  }

  /** The checks before any write. Gives the score to write. */
  protected beforeWrite(item: Item, score: Score | undefined): Score {
    this.beforeChange();
    checkItem(this.u32Items, item);
    return score === undefined ? this.defaultScore(item) : checkScore(this.scoreType, score);
  }

  protected scoresFor(
    items: Column<Item>,
    scores: ArrayLike<Score> | undefined,
    first: number = 0,
  ): Column<Score> {
    const { scoreOf } = this.settings;
    if (scores !== undefined) return checkScores(this.scoreType, scores, "scores", first);
    if (scoreOf === undefined) return checkScores(this.scoreType, items, "score of items", first);
    const computed = this.callBack(() => Array.from(items, (item) => scoreOf(item)));
    return checkScores(this.scoreType, computed, "scoreOf of items", first);
  }

  /** Whether `a` comes strictly before `b`. */
  protected isAhead(a: Score, b: Score, order: Order = this.settings.order): boolean {
    const difference = this.ascending(a, b);
    return order === "max" ? difference > 0 : difference < 0;
  }

  protected engineSettings(
    keyed: boolean,
    order: Order = this.settings.order,
    newestFirst: boolean = false,
  ): EngineSettings<Score> {
    const { capacity, maxSize = Infinity, compare } = this.settings;
    const { scoreType } = this;
    return {
      scoreType,
      order,
      keyed,
      newestFirst,
      capacity,
      maxSize,
      compare: compare && this.ascending,
    };
  }

  private refuseChange(): never {
    this.checkUsable();
    throw new TypeError("A queue cannot be changed from inside one of its callbacks");
  }

  private guardedCompare(a: Score, b: Score): number {
    const difference: unknown = this.callBack(this.settings.compare as Comparator<Score>, a, b);
    if (typeof difference === "number" && !Number.isNaN(difference)) return difference;
    throw badArgument("The result of compare", difference, "a number other than NaN", "number");
  }
}

function* checkedBetween<Value>(values: Iterable<Value>, check: () => void): Generator<Value> {
  check();
  for (const value of values) {
    yield value;
    check();
  }
}
