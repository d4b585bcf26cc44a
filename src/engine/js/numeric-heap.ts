import { makeRoom } from "../capacity.ts";
import { newColumns, popEach } from "../columns.ts";
import type { Columns, EngineName, EngineSettings, KeyedEngine } from "../engine.ts";
import { IdTable } from "./id-table.ts";

// With the root in slot 3, a node's four children are aligned, and no position is 0.
const ROOT = 3;
/** Holds the entry being sifted, so that calls pass only integers, which V8 need not box. */
const LIFTED = 0;

/**
 * A 4-ary heap of numbers in typed arrays, which tracks positions if it is keyed.
 *
 * Invariant: no entry is ahead of its parent by key, then by age. Unused slots
 * lose to every entry, so a sift need not count children.
 */
export class NumericHeap implements KeyedEngine<number> {
  readonly name: EngineName = "js";
  readonly settings: EngineSettings<number>;
  size = 0;
  capacity = 0;
  /** A key is its score times this, so that the smallest is first. */
  private readonly sign: number;
  /** Each entry's key and age. Ages count in a double, which would take years to run out. */
  private pairs!: Float64Array;
  private handles!: Uint32Array;
  private table: IdTable | undefined = undefined;
  private clock = 0;
  private readonly tick: number;

  constructor(settings: EngineSettings<unknown>) {
    this.settings = settings as EngineSettings<number>;
    this.sign = settings.order === "max" ? -1 : 1;
    this.tick = settings.newestFirst ? -1 : 1;
    this.layOut(this, settings.capacity);
  }

  resize(capacity: number): void {
    this.layOut(this, capacity);
  }

  copyFrom(source: this): void {
    this.layOut(source, source.capacity);
  }

  push(id: number, score: number): number | undefined {
    const position = this.positionOf(id);
    if (position !== 0) {
      const previous = this.scoreAt(position);
      this.lift(score, this.handles[position]);
      this.repair(position);
      return previous;
    }
    if (this.size === this.capacity) makeRoom(this, this.size + 1);
    this.lift(score, this.handleFor(id));
    this.siftUp(ROOT + this.size++);
    return undefined;
  }

  pushMany({ ids, scores }: Columns<number>): void {
    if (ids.length < this.size) {
      for (let index = 0; index < ids.length; index++) this.push(ids[index], scores[index]);
      return;
    }
    for (let index = 0; index < ids.length; index++) {
      const position = this.positionOf(ids[index]);
      this.lift(scores[index], position ? this.handles[position] : this.handleFor(ids[index]));
      this.move(LIFTED, position || ROOT + this.size++);
    }
    // Floyd's bottom-up construction, in O(n).
    for (let position = parentOf(ROOT + this.size - 1); position >= ROOT; position--) {
      this.move(position, LIFTED);
      this.siftDown(position);
    }
  }

  peek(): number {
    return this.idAt(ROOT);
  }

  peekScore(): number {
    return this.scoreAt(ROOT);
  }

  pop(): number {
    return this.removeAt(ROOT);
  }

  popMany(count: number): Columns<number> {
    return popEach(this, count);
  }

  score(id: number): number | undefined {
    const position = this.positionOf(id);
    return position === 0 ? undefined : this.scoreAt(position);
  }

  remove(id: number): number | undefined {
    const score = this.score(id);
    if (score !== undefined) this.removeAt(this.positionOf(id));
    return score;
  }

  leading(count: number): Columns<number> {
    // The copy need not track positions, which makes it far cheaper.
    const copy = new NumericHeap({ ...this.settings, keyed: false, capacity: 0 } as never);
    copy.layOut(this, this.size);
    return popEach(copy, count);
  }

  unordered(): Columns<number> {
    const { ids, scores } = newColumns(this, this.size);
    for (let index = 0; index < this.size; index++) {
      ids[index] = this.idAt(ROOT + index);
      scores[index] = this.scoreAt(ROOT + index);
    }
    return { ids, scores };
  }

  clear(): void {
    if (this.table !== undefined) {
      for (let index = 0; index < this.size; index++)
        this.table.release(this.handles[ROOT + index]);
    }
    this.pairs.fill(Infinity, 0, 2 * (ROOT + this.size));
    this.size = 0;
  }

  atomically<Result>(steps: () => Result): Result {
    return steps();
  }

  dispose(): void {}

  /** Takes on the entries of `source`, in new arrays. All allocation comes before any change. */
  private layOut(source: NumericHeap, capacity: number): void {
    const slots = ROOT + capacity + 3;
    const pairs = new Float64Array(2 * slots);
    const handles = new Uint32Array(slots);
    const table = this.settings.keyed ? new IdTable(capacity) : undefined;
    const end = ROOT + source.size;
    for (let position = ROOT; position < end; position++) {
      pairs[2 * position] = source.pairs[2 * position];
      pairs[2 * position + 1] = source.pairs[2 * position + 1];
      handles[position] = source.idAt(position);
      if (table === undefined) continue;
      handles[position] = table.add(handles[position]);
      table.positions[handles[position]] = position;
    }
    this.pairs = pairs.fill(Infinity, 2 * end);
    this.handles = handles;
    this.table = table;
    this.size = source.size;
    this.clock = source.clock;
    this.capacity = capacity;
  }

  private positionOf(id: number): number {
    return this.table === undefined ? 0 : this.table.positionOf(id);
  }

  private handleFor(id: number): number {
    return this.table === undefined ? id : this.table.add(id);
  }

  private scoreAt(position: number): number {
    return this.pairs[2 * position] * this.sign;
  }

  private idAt(position: number): number {
    const handle = this.handles[position];
    return this.table === undefined ? handle : this.table.idOf(handle);
  }

  private removeAt(position: number): number {
    const handle = this.handles[position];
    const last = ROOT + --this.size;
    this.move(last, LIFTED);
    const id = this.table === undefined ? handle : this.table.release(handle);
    this.pairs[2 * last] = this.pairs[2 * last + 1] = Infinity;
    if (position !== last) this.repair(position);
    return id;
  }

  private lift(score: number, handle: number): void {
    this.clock += this.tick;
    this.pairs[2 * LIFTED] = score * this.sign;
    this.pairs[2 * LIFTED + 1] = this.clock;
    this.handles[LIFTED] = handle;
  }

  private move(from: number, to: number): void {
    const { pairs, handles, table } = this;
    pairs[2 * to] = pairs[2 * from];
    pairs[2 * to + 1] = pairs[2 * from + 1];
    const handle = handles[from];
    handles[to] = handle;
    if (table !== undefined) table.positions[handle] = to;
  }

  /** Puts the lifted entry into the hole, or wherever it belongs from there. */
  private repair(hole: number): void {
    if (hole > ROOT && isAhead(this.pairs, LIFTED, parentOf(hole))) this.siftUp(hole);
    else this.siftDown(hole);
  }

  private siftUp(hole: number): void {
    const { pairs } = this;
    for (; hole > ROOT && isAhead(pairs, LIFTED, parentOf(hole)); hole = parentOf(hole)) {
      this.move(parentOf(hole), hole);
    }
    this.move(LIFTED, hole);
  }

  private siftDown(hole: number): void {
    const { pairs } = this;
    const end = ROOT + this.size;
    const key = pairs[2 * LIFTED];
    for (let first = firstChildOf(hole); first < end; first = firstChildOf(hole)) {
      // Picks by arithmetic, because a branch on random keys is mispredicted half the time.
      const a = pairs[2 * first];
      const b = pairs[2 * first + 2];
      const c = pairs[2 * first + 4];
      const d = pairs[2 * first + 6];
      const left = first + +(b < a);
      const right = first + 2 + +(d < c);
      const leftKey = pairs[2 * left];
      const rightKey = pairs[2 * right];
      let child = left + ((right - left) & (0 - +(rightKey < leftKey)));
      if (a === b || c === d || leftKey === rightKey) child = oldestOfBest(pairs, first);
      if (key <= pairs[2 * child] && isAhead(pairs, LIFTED, child)) break;
      this.move(child, hole);
      hole = child;
    }
    this.move(LIFTED, hole);
  }
}

function parentOf(position: number): number {
  return (position >> 2) + 2;
}

function firstChildOf(position: number): number {
  return (position - 2) << 2;
}

function isAhead(pairs: Float64Array, a: number, b: number): boolean {
  const key = pairs[2 * a];
  const other = pairs[2 * b];
  return key <= other && (key < other || pairs[2 * a + 1] < pairs[2 * b + 1]);
}

function oldestOfBest(pairs: Float64Array, first: number): number {
  let best = first;
  for (let child = first + 1; child < first + 4; child++)
    if (isAhead(pairs, child, best)) best = child;
  return best;
}
