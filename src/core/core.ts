import { disposedError, withLongStack } from "../api/errors.ts";
import type { Implementation } from "../api/public-class.ts";
import { newColumns, pushAll } from "../engine/columns.ts";
import {
  type Columns,
  type Engine,
  type EngineHost,
  type EngineName,
  type Order,
  State,
  Tier,
} from "../engine/engine.ts";
import { badDifference, type Column, naturalOrder, ScoreType } from "../engine/score-type.ts";
import { atomically, type UndoLog } from "../engine/undo-log.ts";
import { Frames, needStackRoom } from "../runtime/stack-room.ts";
import { valueAt } from "./by-index.ts";
import { Limit } from "./capacity.ts";
import { asOwnScores, checkItem, checkScore, checkScores, isScore } from "./checks.ts";
import type { Settings } from "./settings.ts";
import { chooseTier, firstStage, InTree, Move, Stage, warmUp, wasmTier } from "./tiers.ts";

/** The count of writes wraps, to stay a small integer. */
const enum Writes {
  Mask = 0x1fffffff,
}

/** Stands in for the engines of a disposed queue, so that reads need no check of their own. */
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

/** What the cores of all classes share: settings, the guard against misuse, and the move to WASM. */
export abstract class Core<Item, Score> implements EngineHost<Score>, Implementation {
  readonly settings: Settings<Item, Score>;
  undoSteps: UndoLog["undoSteps"] = undefined;
  tier: Tier;
  state: State = State.Open;
  readonly scoreType: ScoreType;
  /** Items reuse the checks and array types of scores: `U32` for u32 items, and `Custom` for all others. */
  readonly itemType: ScoreType;
  /** With the size, this tells an iterator whether the queue has changed. */
  protected writes = 0;
  protected stage: Stage;
  private readonly inTree: InTree;

  /** A clone runs where its `original` does. */
  protected constructor(
    settings: Settings<Item, Score>,
    inTree: InTree,
    original: Core<Item, Score> | undefined,
  ) {
    this.settings = settings;
    this.inTree = inTree;
    this.scoreType = settings.scoreType;
    this.itemType = settings.items === "u32" ? ScoreType.U32 : ScoreType.Custom;
    this.stage = original?.stage ?? firstStage(settings, inTree);
    const isWaiting = this.stage !== Stage.Settled;
    this.tier =
      original?.tier ??
      (isWaiting ? Tier.Js : chooseTier(settings.engine, settings.capacity, inTree));
  }

  abstract get size(): number;

  /** What `console.log` shows after the size, and how many entries that leaves out. */
  abstract preview(): [shown: unknown, hidden: number];

  /** At least the first `count` of what it holds, in order: entries, or a median's values. */
  protected abstract listFirst(count: number): unknown[];

  abstract clone(): this;

  /** Frees the engines, and puts a `disposedPart` in place of each. */
  protected abstract release(): void;

  /** Makes a small empty engine of the kind that this core uses, on `host.tier`, for `rehearse` to run. */
  protected abstract createSample(host: EngineHost<Score>): Engine<Score>;

  /** Replaces the engines with new ones of the present `tier`. If it throws, they are as they were. */
  protected abstract renewEngines(): void;

  /** The engine that the queue is on, or, if it is still waiting in JS, the one that it would move to. */
  get engineName(): EngineName {
    this.checkUsable();
    const tier = this.stage === Stage.Settled ? this.tier : chooseTier("auto", 0, this.inTree);
    return tier === Tier.Js ? "js" : "wasm";
  }

  protected get mostEntries(): Limit {
    if (this.settings.ranks) return Limit.Ranked;
    return this.inTree === InTree.All ? Limit.Keyed : Limit.Plain;
  }

  contents(): unknown {
    return this.state === State.Disposed ? "disposed" : this.listFirst(this.size);
  }

  at(index: number): unknown {
    return valueAt(this, index, (count) => this.listFirst(count));
  }

  dispose(): void {
    if (this.state === State.Disposed) return;
    this.beforeChange();
    this.release();
    this.state = State.Disposed;
  }

  checkUsable(): void {
    if (this.state === State.Disposed) throw disposedError();
  }

  /** Small enough that V8 always inlines it. */
  beforeChange(): void {
    if (this.state !== State.Open) this.refuseChange();
  }

  /** The checks before any write. Gives the score to write. */
  beforeWrite(item: Item, given: Score | undefined): Score {
    if (given === undefined) return this.scoreFor(item);
    this.beforeChangeOf(item);
    checkScore(this.scoreType, given);
    return given;
  }

  /** Gives a test of whether the queue is as it is now. */
  watch(): () => boolean {
    const { size } = this;
    const writes = this.countWrites();
    return () => size === this.size && writes === this.countWrites();
  }

  /**
   * Yields from `values` and throws once the queue has changed. It is the iterator that throws,
   * and not the change, because nothing tells us when an iterator has been abandoned.
   */
  watched<Value>(values: Iterable<Value>): IterableIterator<Value> {
    const isUnchanged = this.watch();
    return checkedBetween(values, () => {
      if (isUnchanged()) return;
      throw new TypeError("The queue was changed during iteration; drain() allows that");
    });
  }

  /**
   * Runs `work` in `State.InCallback`, so that user code which it calls can read the queue but not change
   * it. Frequent callers pass a method and its arguments, because a closure would cost an allocation.
   */
  guarded<Result, First = void, Second = void>(
    work: (this: this, first: First, second: Second) => Result,
    first?: First,
    second?: Second,
  ): Result {
    const { state } = this;
    this.state = state || State.InCallback;
    try {
      return work.call(this, first as First, second as Second);
    } finally {
      this.state = state;
    }
  }

  /** An engine's first entries, in pop order. Only a comparator makes that run the user's code. */
  leadingIn(engine: Engine<Score>, count: number): Columns<Score> {
    if (this.settings.compare === undefined) return engine.leading(count);
    needStackRoom(Frames.ToUnwind);
    return this.guarded(() => engine.leading(count));
  }

  /** Runs several steps under the guard, and undoes them all if one throws. */
  atomically<Result>(work: () => Result): Result {
    const { writes } = this;
    return this.guarded(() =>
      atomically(this, () => {
        this.undoSteps?.push(() => (this.writes = writes));
        return work();
      }),
    );
  }

  afterWrite(): void {
    this.writes = (this.writes + 1) & Writes.Mask;
  }

  protected afterWrites(count: number): void {
    this.writes = (this.writes + count) & Writes.Mask;
  }

  protected countWrites(): number {
    return this.writes;
  }

  /** Whether a queue that is still waiting in JS has enough entries and writes to be faster on WASM. */
  protected isBusy(size: number): boolean {
    return (
      this.stage !== Stage.Settled &&
      size >= Move.LeastInWasm &&
      (this.writes - size >= Move.BusyWrites || this.stage === Stage.Moving)
    );
  }

  /** Moves to a later tier if it is time, given the entries that the next step needs room for. */
  protected moveIfDue(needed: number): void {
    const { tier, inTree } = this;
    const isLarge =
      tier === Tier.Tree
        ? this.outgrowsTree(needed)
        : this.stage !== Stage.Settled && needed > Move.MostInJs;
    if (!isLarge && !this.isBusy(needed)) return;
    const entries = isLarge ? InTree.All : needed;
    const next = wasmTier(entries, inTree);
    try {
      if (needed <= this.size + 1 && warmUp(next, () => this.rehearse(next))) {
        if (tier === Tier.Js) this.stage = Stage.Moving;
        return;
      }
      this.tier = chooseTier("auto", entries, inTree);
      if (this.tier !== tier) this.renewEngines();
    } catch {
      // WASM has no memory left. The results are the same without it.
      this.tier = tier;
    }
    this.stage = Stage.Settled;
  }

  protected outgrowsTree(needed: number): boolean {
    return needed > this.inTree;
  }

  protected isItem(item: unknown): boolean {
    // Not `isU32`, since V8 checks at every call that a top-level function has not been replaced.
    return this.itemType === ScoreType.U32
      ? typeof item === "number" && item >>> 0 === item
      : item !== undefined;
  }

  protected beforeChangeOf(item: unknown): void {
    if (this.state !== State.Open || !this.isItem(item)) this.refuseWrite(item);
  }

  /** The checks before a write that came with no score. Gives that score. */
  scoreFor(item: Item): Score {
    this.beforeChangeOf(item);
    const { scoreOf } = this.settings;
    if (scoreOf === undefined) return this.ownScore(item);
    let score: Score;
    // The guard, written out: through `guarded`, V8 would neither inline the call nor unbox its result.
    this.state = State.InCallback;
    try {
      score = scoreOf(item);
    } catch (error) {
      this.state = State.Open;
      throw error;
    }
    this.state = State.Open;
    if (!isScore(this.scoreType, score)) checkScore(this.scoreType, score, "score from scoreOf");
    return score;
  }

  protected scoresFor(
    items: Column<Item>,
    scores: ArrayLike<Score> | undefined,
    first: number = 0,
  ): Column<Score> {
    const { scoreOf, scoreType } = this.settings;
    if (scores !== undefined) return checkScores(scoreType, scores, "scores", first);
    if (scoreOf === undefined) {
      return asOwnScores(() => checkScores(scoreType, items, "score of items", first));
    }
    const computed = this.guarded(() => Array.from(items, (item) => scoreOf(item)));
    return checkScores(scoreType, computed, "scoreOf of items", first);
  }

  /** By the user's comparator, or the natural order. */
  ascending(a: Score, b: Score): number {
    return this.settings.compare === undefined
      ? naturalOrder(a, b)
      : this.guarded(this.compared, a, b);
  }

  /** Whether `a` comes strictly before `b`. */
  isAhead(a: Score, b: Score, order: Order = this.settings.order): boolean {
    if (this.settings.compare === undefined) return order === "max" ? a > b : a < b;
    return this.ascending(a, b) * (order === "max" ? -1 : 1) < 0;
  }

  /** Pushes and pops on a temporary engine of this tier, so that its code is compiled before the move. */
  private rehearse(tier: Tier): void {
    const { settings, state } = this;
    const sample = this.createSample({ tier, settings, state, undoSteps: undefined });
    pushAll(sample, newColumns(this.scoreType, 1));
    sample.pop();
    sample.dispose();
  }

  private compared(a: Score, b: Score): number {
    const { compare } = this.settings;
    const difference: unknown = compare?.(a, b);
    if (isScore(ScoreType.F64, difference)) return difference as number;
    throw badDifference(difference);
  }

  private ownScore(item: unknown): Score {
    if (!isScore(this.scoreType, item)) checkOwnScore(this.scoreType, item);
    return item as Score;
  }

  private refuseWrite(item: unknown): void {
    this.beforeChange();
    checkItem(this.itemType, item);
  }

  private refuseChange(): never {
    this.checkUsable();
    throw withLongStack(
      () => new TypeError("A queue cannot be changed from inside one of its callbacks"),
    );
  }
}

function checkOwnScore(type: ScoreType, item: unknown): void {
  asOwnScores(() => checkScore(type, item, "score (the item itself)"));
}

function* checkedBetween<Value>(values: Iterable<Value>, check: () => void): Generator<Value> {
  check();
  for (const value of values) {
    yield value;
    check();
  }
}
