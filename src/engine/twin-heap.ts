import { createKeyedEngine } from "./create.ts";
import type { Columns, EngineHost, KeyedEngine, Order, Ordering } from "./engine.ts";
import { oppositeOf } from "./score-type.ts";
import { atomically, type UndoLog } from "./undo-log.ts";

export function createTwinHeap<Score>(
  host: EngineHost<Score>,
  capacity: number,
  ordering: Ordering<Score> = host.settings,
): TwinHeap<Score> {
  return new TwinHeap(
    createKeyedEngine(host, capacity, ordering),
    createKeyedEngine(host, capacity, { ...ordering, order: oppositeOf(ordering.order) }),
    ordering.order,
    host.undo,
  );
}

/**
 * A double-ended queue: every id is in two keyed engines of opposite order. A min-max heap would be
 * smaller, but could not keep the order of ties at both ends.
 */
export class TwinHeap<Score> implements KeyedEngine<Score> {
  private readonly near: KeyedEngine<Score>;
  private readonly far: KeyedEngine<Score>;
  private readonly order: Order;
  private readonly undo: UndoLog | undefined;
  /** The same entries, seen from the other end. */
  private opposite: TwinHeap<Score> | undefined = undefined;

  constructor(
    near: KeyedEngine<Score>,
    far: KeyedEngine<Score>,
    order: Order,
    undo: UndoLog | undefined,
  ) {
    this.near = near;
    this.far = far;
    this.order = order;
    this.undo = undo;
  }

  end(order: Order): TwinHeap<Score> {
    if (order === this.order) return this;
    this.opposite ??= new TwinHeap(this.far, this.near, order, this.undo);
    return this.opposite;
  }

  get size(): number {
    return this.near.size;
  }

  get capacity(): number {
    return Math.min(this.near.capacity, this.far.capacity);
  }

  grow(capacity: number): void {
    this.near.grow(capacity);
    this.far.grow(capacity);
  }

  push(id: number, score: Score): void {
    if (this.undo !== undefined) {
      this.pushUndoably(id, score);
      return;
    }
    this.far.push(id, score);
    this.near.push(id, score);
  }

  pushMany(entries: Columns<Score>): void {
    this.onBoth((heap) => heap.pushMany(entries));
  }

  peek(): number {
    return this.near.peek();
  }

  peekScore(): Score {
    return this.near.peekScore();
  }

  pop(): number {
    if (this.undo !== undefined) return this.popMany(1).ids[0];
    const id = this.near.pop();
    this.far.remove(id);
    return id;
  }

  popMany(count: number): Columns<Score> {
    return atomically(this.undo, () => {
      const popped = this.near.popMany(count);
      for (const id of popped.ids) this.far.remove(id);
      return popped;
    });
  }

  has(id: number): boolean {
    return this.near.has(id);
  }

  scoreAt(id: number): Score {
    return this.near.scoreAt(id);
  }

  rewrite(id: number, score: Score): void {
    this.onBoth((heap) => heap.rewrite(id, score));
  }

  remove(id: number): void {
    this.onBoth((heap) => heap.remove(id));
  }

  leading(count: number): Columns<Score> {
    return this.near.leading(count);
  }

  unordered(): Columns<Score> {
    return this.near.unordered();
  }

  clear(): void {
    this.onBoth((heap) => heap.clear());
  }

  copyFrom(source: this): void {
    this.near.copyFrom(source.near);
    this.far.copyFrom(source.far);
  }

  dispose(): void {
    this.far.dispose();
    this.near.dispose();
  }

  /** Apart from `push`, where a closure would cost an allocation even when it is not made. */
  private pushUndoably(id: number, score: Score): void {
    this.onBoth((heap) => heap.push(id, score));
  }

  private onBoth(step: (heap: KeyedEngine<Score>) => void): void {
    if (this.undo === undefined) {
      step(this.far);
      step(this.near);
      return;
    }
    atomically(this.undo, () => {
      step(this.far);
      step(this.near);
    });
  }
}
