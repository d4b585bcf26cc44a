import { createTree } from "./create.ts";
import type { Columns, EngineHost, KeyedEngine, Order, Ordering } from "./engine.ts";
import { oppositeOf } from "./score-type.ts";
import { atomically, type UndoLog } from "./undo-log.ts";

export function createTwinHeap<Score>(
  host: EngineHost<Score>,
  capacity: number,
  ordering: Ordering<Score> = host.settings,
): TwinHeap<Score> {
  const opposite = { ...ordering, order: oppositeOf(ordering.order) };
  const near = createTree(host, capacity, ordering);
  const far = createTree(host, capacity, opposite);
  return new TwinHeap(near, far, ordering, ordering.compare && host);
}

const enum Step {
  Push = 0,
  Rewrite = 1,
  Remove = 2,
}

/**
 * A double-ended queue: every id is in two trees of opposite order. A min-max heap would be
 * smaller, but could not keep the order of ties at both ends.
 */
export class TwinHeap<Score> implements KeyedEngine<Score> {
  private readonly near: KeyedEngine<Score>;
  private readonly far: KeyedEngine<Score>;
  private readonly ordering: Ordering<Score>;
  /** Only a comparator can fail between the two trees. */
  private readonly log: UndoLog | undefined;
  /** The same entries, seen from the other end. */
  private opposite: TwinHeap<Score> | undefined = undefined;

  constructor(
    near: KeyedEngine<Score>,
    far: KeyedEngine<Score>,
    ordering: Ordering<Score>,
    log: UndoLog | undefined,
  ) {
    this.near = near;
    this.far = far;
    this.ordering = ordering;
    this.log = log;
  }

  end(order: Order): TwinHeap<Score> {
    if (order === this.ordering.order) return this;
    this.opposite ??= new TwinHeap(this.far, this.near, { ...this.ordering, order }, this.log);
    return this.opposite;
  }

  get size(): number {
    return this.near.size;
  }

  get capacity(): number {
    return Math.min(this.near.capacity, this.far.capacity);
  }

  get opened(): number {
    return this.near.opened;
  }

  grow(capacity: number): void {
    for (const tree of [this.near, this.far]) if (tree.capacity < capacity) tree.grow(capacity);
  }

  push(id: number, score: Score): void {
    this.onBoth(Step.Push, id, score);
  }

  peek(): number {
    return this.near.peek();
  }

  peekScore(): Score {
    return this.near.peekScore();
  }

  pop(): number {
    if (this.log !== undefined && this.log.undoSteps === undefined) {
      return atomically(this.log, this.pop.bind(this));
    }
    const id = this.near.pop();
    this.far.remove(id);
    return id;
  }

  has(id: number): boolean {
    return this.near.has(id);
  }

  scoreAt(id: number): Score {
    return this.near.scoreAt(id);
  }

  rewrite(id: number, score: Score): void {
    this.onBoth(Step.Rewrite, id, score);
  }

  remove(id: number): void {
    this.onBoth(Step.Remove, id, undefined as Score);
  }

  leading(count: number): Columns<Score> {
    return this.near.leading(count);
  }

  unordered(): Columns<Score> {
    return this.near.unordered();
  }

  inWriteOrder(): Columns<Score> {
    return this.near.inWriteOrder();
  }

  clear(): void {
    this.far.clear();
    this.near.clear();
  }

  copyFrom(source: this): void {
    this.near.copyFrom(source.near);
    this.far.copyFrom(source.far);
  }

  dispose(): void {
    this.far.dispose();
    this.near.dispose();
  }

  /** It takes no closure, which would cost numbers an allocation for each step. */
  private onBoth(step: Step, id: number, score: Score): void {
    if (this.log !== undefined && this.log.undoSteps === undefined) {
      atomically(this.log, this.onBoth.bind(this, step, id, score));
      return;
    }
    take(step, this.far, id, score);
    take(step, this.near, id, score);
  }
}

function take<Score>(step: Step, tree: KeyedEngine<Score>, id: number, score: Score): void {
  if (step === Step.Push) tree.push(id, score);
  else if (step === Step.Rewrite) tree.rewrite(id, score);
  else tree.remove(id);
}
