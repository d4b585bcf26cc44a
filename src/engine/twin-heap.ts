import { createTree } from "./create.ts";
import type { Columns, EngineHost, KeyedEngine, Order, Ordering } from "./engine.ts";
import { oppositeOf } from "./score-type.ts";
import { atomically, type UndoLog } from "./undo-log.ts";

export function createTwinHeap<Score>(
  host: EngineHost<Score>,
  capacity: number,
  findsItems?: boolean,
  ordering: Ordering<Score> = host.settings,
): TwinHeap<Score> {
  const opposite = { ...ordering, order: oppositeOf(ordering.order) };
  const near = createTree(host, capacity, findsItems, ordering);
  const far = createTree(host, capacity, findsItems, opposite);
  return new TwinHeap(near, far, ordering, ordering.compare && host);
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

  grow(capacity: number): void {
    for (const tree of [this.near, this.far]) if (tree.capacity < capacity) tree.grow(capacity);
  }

  tryReserve(slot: number, size: number): boolean {
    return !!(this.far.tryReserve?.(slot, size) && this.near.tryReserve?.(slot, size));
  }

  /** Both trees free and take their slots in step, so they choose the same. */
  push(id: number, score: Score): number {
    if (this.needsLog()) return this.logged(this.push, id, score);
    this.far.push(id, score);
    return this.near.push(id, score);
  }

  peek(): number {
    return this.near.peek();
  }

  peekScore(): Score {
    return this.near.peekScore();
  }

  pop(): number {
    if (this.needsLog()) return this.logged(this.pop);
    const id = this.near.pop();
    this.far.remove(id);
    return id;
  }

  scoreAt(id: number): Score | undefined {
    return this.near.scoreAt(id);
  }

  rewrite(id: number, score: Score): void {
    if (this.needsLog()) {
      this.logged(this.rewrite, id, score);
    } else {
      this.far.rewrite(id, score);
      this.near.rewrite(id, score);
    }
  }

  remove(id: number): void {
    if (this.needsLog()) {
      this.logged(this.remove, id);
    } else {
      this.far.remove(id);
      this.near.remove(id);
    }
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

  private needsLog(): boolean {
    return this.log !== undefined && this.log.undoSteps === undefined;
  }

  /** A closure in the caller would cost numbers an allocation too. */
  private logged<Result>(
    step: (id: number, score: Score) => Result,
    id?: number,
    score?: Score,
  ): Result {
    return atomically(this.log as UndoLog, () => step.call(this, id as number, score as Score));
  }
}
