import { makeRoom } from "../capacity.ts";
import { newColumns, popEach } from "../columns.ts";
import type { Columns, EngineName, EngineSettings, KeyedEngine } from "../engine.ts";
import { IdTable } from "./id-table.ts";

// With the root in slot 3, a node's four children are aligned, and no position is 0.
const ROOT = 3;

/**
 * A 4-ary heap of numbers in typed arrays, which tracks positions if it is keyed.
 *
 * Invariant: no entry is ahead of its parent by key, then by age. The three slots past the end
 * lose to every entry, so a sift need not count children.
 */
export class NumericHeap implements KeyedEngine<number> {
  readonly name: EngineName = "js";
  readonly settings: EngineSettings<number>;
  size = 0;
  capacity = 0;
  /** A key is its score times this, so that the smallest is first. */
  private readonly sign: number;
  private keys!: Float64Array;
  /** Counted in a double, which would take decades to run out. */
  private ages!: Float64Array;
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
    const key = score * this.sign;
    this.clock += this.tick;
    const position = this.positionOf(id);
    if (position !== 0) {
      const previous = this.keys[position] * this.sign;
      this.repair(position, key, this.clock, this.handles[position]);
      return previous;
    }
    if (this.size === this.capacity) makeRoom(this, this.size + 1);
    this.siftUp(this.addSlot(), key, this.clock, this.handleFor(id));
    return undefined;
  }

  pushMany({ ids, scores }: Columns<number>): void {
    if (ids.length < this.size) {
      for (let index = 0; index < ids.length; index++) this.push(ids[index], scores[index]);
      return;
    }
    for (let index = 0; index < ids.length; index++) {
      const position = this.positionOf(ids[index]);
      const handle = position === 0 ? this.handleFor(ids[index]) : this.handles[position];
      this.clock += this.tick;
      this.place(position || this.addSlot(), scores[index] * this.sign, this.clock, handle);
    }
    // Floyd's bottom-up construction, in O(n).
    for (let position = parentOf(ROOT + this.size - 1); position >= ROOT; position--) {
      this.siftDown(position, this.keys[position], this.ages[position], this.handles[position]);
    }
  }

  peek(): number {
    return this.idAt(ROOT);
  }

  peekScore(): number {
    return this.keys[ROOT] * this.sign;
  }

  pop(): number {
    return this.removeAt(ROOT);
  }

  popMany(count: number): Columns<number> {
    return popEach(this, count);
  }

  score(id: number): number | undefined {
    const position = this.positionOf(id);
    return position === 0 ? undefined : this.keys[position] * this.sign;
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
      scores[index] = this.keys[ROOT + index] * this.sign;
    }
    return { ids, scores };
  }

  clear(): void {
    if (this.table !== undefined) {
      for (let index = 0; index < this.size; index++)
        this.table.release(this.handles[ROOT + index]);
    }
    this.size = 0;
  }

  atomically<Result>(steps: () => Result): Result {
    return steps();
  }

  dispose(): void {}

  /** Takes on the entries of `source`, in new arrays. All allocation comes before any change. */
  private layOut(source: NumericHeap, capacity: number): void {
    const slots = ROOT + capacity + 3;
    const keys = new Float64Array(slots);
    const ages = new Float64Array(slots);
    const handles = new Uint32Array(slots);
    const table = this.settings.keyed ? new IdTable(capacity) : undefined;
    const end = ROOT + source.size;
    for (let position = ROOT; position < end; position++) {
      keys[position] = source.keys[position];
      ages[position] = source.ages[position];
      handles[position] = source.idAt(position);
      if (table === undefined) continue;
      handles[position] = table.add(handles[position]);
      table.positions[handles[position]] = position;
    }
    this.keys = keys.fill(Infinity, end, end + 3);
    this.ages = ages.fill(Infinity, end, end + 3);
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

  private idAt(position: number): number {
    const handle = this.handles[position];
    return this.table === undefined ? handle : this.table.idOf(handle);
  }

  private addSlot(): number {
    const position = ROOT + this.size++;
    // The first child of a node pads its siblings.
    if ((position & 3) === 0) {
      for (let sibling = position + 1; sibling < position + 4; sibling++) this.pad(sibling);
    }
    return position;
  }

  private pad(position: number): void {
    this.keys[position] = Infinity;
    this.ages[position] = Infinity;
  }

  private removeAt(position: number): number {
    const handle = this.handles[position];
    const id = this.table === undefined ? handle : this.table.release(handle);
    const last = ROOT + --this.size;
    const key = this.keys[last];
    const age = this.ages[last];
    this.pad(last);
    if (position !== last) this.repair(position, key, age, this.handles[last]);
    return id;
  }

  private place(position: number, key: number, age: number, handle: number): void {
    this.keys[position] = key;
    this.ages[position] = age;
    this.handles[position] = handle;
    if (this.table !== undefined) this.table.positions[handle] = position;
  }

  private isAhead(key: number, age: number, position: number): boolean {
    const other = this.keys[position];
    return key <= other && (key < other || age < this.ages[position]);
  }

  private repair(position: number, key: number, age: number, handle: number): void {
    if (position > ROOT && this.isAhead(key, age, parentOf(position))) {
      this.siftUp(position, key, age, handle);
    } else {
      this.siftDown(position, key, age, handle);
    }
  }

  private siftUp(hole: number, key: number, age: number, handle: number): void {
    const { keys, ages, handles } = this;
    while (hole > ROOT) {
      const parent = parentOf(hole);
      if (!this.isAhead(key, age, parent)) break;
      this.place(hole, keys[parent], ages[parent], handles[parent]);
      hole = parent;
    }
    this.place(hole, key, age, handle);
  }

  private siftDown(hole: number, key: number, age: number, handle: number): void {
    const { keys, ages, handles } = this;
    const end = ROOT + this.size;
    for (let first = firstChildOf(hole); first < end; first = firstChildOf(hole)) {
      const child = better(
        keys,
        ages,
        better(keys, ages, first, first + 1),
        better(keys, ages, first + 2, first + 3),
      );
      if (this.isAhead(key, age, child)) break;
      this.place(hole, keys[child], ages[child], handles[child]);
      hole = child;
    }
    this.place(hole, key, age, handle);
  }
}

function parentOf(position: number): number {
  return (position >> 2) + 2;
}

function firstChildOf(position: number): number {
  return (position - 2) << 2;
}

/** Picks by arithmetic, because a branch on random keys is mispredicted half the time. */
function better(keys: Float64Array, ages: Float64Array, a: number, b: number): number {
  if (keys[a] === keys[b]) return a + (b - a) * +(ages[b] < ages[a]);
  return a + ((b - a) & -(keys[b] < keys[a]));
}
