import { makeRoom } from "./capacity.ts";
import { createEngine } from "./create.ts";
import type { Columns, EngineName, EngineSettings, KeyedEngine, Order } from "./engine.ts";

/**
 * A double-ended queue: every id is in two keyed heaps of opposite order. A min-max heap would be
 * smaller, but could not be first in, first out at both ends.
 */
export class TwinHeap<Score> implements KeyedEngine<Score> {
  readonly name: EngineName;
  readonly settings: EngineSettings<Score>;
  private readonly near: KeyedEngine<Score>;
  private readonly far: KeyedEngine<Score>;
  /** The same entries, seen from the other end. */
  readonly opposite: TwinHeap<Score>;

  static create<Score>(name: EngineName, settings: EngineSettings<Score>): TwinHeap<Score> {
    const order = settings.order === "max" ? "min" : "max";
    return new TwinHeap(
      createEngine(name, { ...settings, keyed: true }),
      createEngine(name, { ...settings, keyed: true, order }),
    );
  }

  private constructor(
    near: KeyedEngine<Score>,
    far: KeyedEngine<Score>,
    opposite?: TwinHeap<Score>,
  ) {
    this.name = near.name;
    this.settings = near.settings;
    this.near = near;
    this.far = far;
    this.opposite = opposite ?? new TwinHeap(far, near, this);
  }

  end(order: Order): TwinHeap<Score> {
    return order === this.settings.order ? this : this.opposite;
  }

  get size(): number {
    return this.near.size;
  }

  get capacity(): number {
    return Math.min(this.near.capacity, this.far.capacity);
  }

  resize(capacity: number): void {
    this.near.resize(capacity);
    this.far.resize(capacity);
  }

  push(id: number, score: Score): Score | undefined {
    // Grow both first, so that the second push cannot fail.
    if (this.size === this.capacity && this.score(id) === undefined) makeRoom(this, this.size + 1);
    if (this.settings.compare !== undefined) return this.onBoth((heap) => heap.push(id, score));
    this.far.push(id, score);
    return this.near.push(id, score);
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
    if (this.settings.compare !== undefined) return this.popMany(1).ids[0];
    const id = this.near.pop();
    this.far.remove(id);
    return id;
  }

  popMany(count: number): Columns<Score> {
    return this.atomically(() => {
      const popped = this.near.popMany(count);
      for (const id of popped.ids) this.far.remove(id);
      return popped;
    });
  }

  score(id: number): Score | undefined {
    return this.near.score(id);
  }

  remove(id: number): Score | undefined {
    return this.onBoth((heap) => heap.remove(id));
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

  atomically<Result>(steps: () => Result): Result {
    return this.near.atomically(() => this.far.atomically(steps));
  }

  dispose(): void {
    this.far.dispose();
    this.near.dispose();
  }

  private onBoth<Result>(step: (heap: KeyedEngine<Score>) => Result): Result {
    return this.atomically(() => {
      step(this.far);
      return step(this.near);
    });
  }
}
