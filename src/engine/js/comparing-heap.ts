import { SteadyMap } from "../../steady-map.ts";
import { makeRoom } from "../capacity.ts";
import { newColumns, popEach } from "../columns.ts";
import type { Columns, Comparator, EngineName, EngineSettings, KeyedEngine } from "../engine.ts";
import { naturalOrder } from "../score-type.ts";

interface HeapNode<Score> {
  readonly id: number;
  readonly score: Score;
  readonly age: number;
  position: number;
}

/** A slot, and what it held before a write. */
type Overwritten<Score> = [position: number, node: HeapNode<Score> | undefined];

/**
 * A binary heap for scores that no typed array of numbers can hold: bigints, and anything with a
 * comparator. It shares no code with `NumericHeap`, whose call sites thus only ever see numbers.
 * Writes are journalled, so that a comparator may throw at any point.
 */
export class ComparingHeap<Score> implements KeyedEngine<Score> {
  readonly name: EngineName = "js";
  readonly settings: EngineSettings<Score>;
  size = 0;
  capacity: number;
  private nodes: (HeapNode<Score> | undefined)[] = [];
  private byId: SteadyMap<number, HeapNode<Score>> | undefined;
  private readonly compare: Comparator<Score>;
  private readonly sign: number;
  private clock = 0;
  private journal: Overwritten<Score>[] | undefined = undefined;

  constructor(settings: EngineSettings<Score>) {
    this.settings = settings;
    this.capacity = settings.capacity;
    this.byId = settings.keyed ? new SteadyMap() : undefined;
    this.compare = settings.compare ?? naturalOrder;
    this.sign = settings.order === "max" ? -1 : 1;
  }

  resize(capacity: number): void {
    this.capacity = capacity;
    if (this.journal === undefined) this.nodes.length = this.size;
  }

  push(id: number, score: Score): Score | undefined {
    const previous = this.byId?.get(id);
    if (previous === undefined) makeRoom(this, this.size + 1);
    this.atomically(() => this.repair(this.write(id, score)));
    return previous?.score;
  }

  pushMany({ ids, scores }: Columns<Score>): void {
    const deferOrder = ids.length >= this.size;
    this.atomically(() => {
      for (let index = 0; index < ids.length; index++) {
        const node = this.write(ids[index], scores[index]);
        if (!deferOrder) this.repair(node);
      }
      if (!deferOrder) return;
      for (let at = (this.size >> 1) - 1; at >= 0; at--) this.siftDown(this.at(at));
    });
  }

  peek(): number {
    return this.at(0).id;
  }

  peekScore(): Score {
    return this.at(0).score;
  }

  pop(): number {
    return this.removeNode(this.at(0)).id;
  }

  popMany(count: number): Columns<Score> {
    return this.atomically(() => popEach(this, count));
  }

  score(id: number): Score | undefined {
    return this.byId?.get(id)?.score;
  }

  remove(id: number): Score | undefined {
    const node = this.byId?.get(id);
    return node && this.removeNode(node).score;
  }

  leading(count: number): Columns<Score> {
    const copy = new ComparingHeap({ ...this.settings, keyed: false });
    copy.copyFrom(this);
    return popEach(copy, count);
  }

  unordered(): Columns<Score> {
    const { ids, scores } = newColumns(this, this.size);
    for (let position = 0; position < this.size; position++) {
      ids[position] = this.at(position).id;
      scores[position] = this.at(position).score;
    }
    return { ids, scores };
  }

  clear(): void {
    while (this.size > 0) this.place(--this.size, undefined);
    this.byId &&= new SteadyMap();
  }

  copyFrom(source: ComparingHeap<Score>): void {
    this.clear();
    for (; this.size < source.size; this.size++) {
      const node = { ...source.at(this.size) };
      this.place(this.size, node);
      this.byId?.set(node.id, node);
    }
    this.capacity = source.capacity;
    this.clock = source.clock;
  }

  atomically<Result>(steps: () => Result): Result {
    if (this.journal !== undefined) return steps();
    const { size } = this;
    const journal: Overwritten<Score>[] = [];
    this.journal = journal;
    try {
      return steps();
    } catch (error) {
      this.journal = undefined;
      this.undo(journal);
      this.size = size;
      throw error;
    } finally {
      this.journal = undefined;
    }
  }

  dispose(): void {}

  private undo(journal: Overwritten<Score>[]): void {
    for (const [position, node] of journal.reverse()) {
      const displaced = this.nodes[position];
      if (displaced !== undefined) this.byId?.delete(displaced.id);
      this.nodes[position] = node;
    }
    for (const [position] of journal) {
      const node = this.nodes[position];
      if (node === undefined) continue;
      node.position = position;
      this.byId?.set(node.id, node);
    }
  }

  private at(position: number): HeapNode<Score> {
    return this.nodes[position] as HeapNode<Score>;
  }

  private place(position: number, node: HeapNode<Score> | undefined): void {
    this.journal?.push([position, this.nodes[position]]);
    this.nodes[position] = node;
    if (node !== undefined) node.position = position;
  }

  /** Puts a new node in the place of the id's old one, or at the end. */
  private write(id: number, score: Score): HeapNode<Score> {
    const position = this.byId?.get(id)?.position ?? this.size++;
    this.clock += this.settings.newestFirst ? -1 : 1;
    const node = { id, score, age: this.clock, position };
    this.place(position, node);
    this.byId?.set(id, node);
    return node;
  }

  private removeNode(node: HeapNode<Score>): HeapNode<Score> {
    this.atomically(() => {
      const last = this.at(--this.size);
      this.place(node.position, last);
      this.place(this.size, undefined);
      this.byId?.delete(node.id);
      if (last !== node) this.repair(last);
    });
    return node;
  }

  private isAhead(a: HeapNode<Score>, b: HeapNode<Score>): boolean {
    return (this.compare(a.score, b.score) * this.sign || a.age - b.age) < 0;
  }

  // Sifts swap rather than carry a hole, so a comparator that reads the queue finds every entry.
  private swap(a: HeapNode<Score>, b: HeapNode<Score>): void {
    const { position } = a;
    this.place(b.position, a);
    this.place(position, b);
  }

  private repair(node: HeapNode<Score>): void {
    const start = node.position;
    while (node.position > 0) {
      const parent = this.at((node.position - 1) >> 1);
      if (!this.isAhead(node, parent)) break;
      this.swap(node, parent);
    }
    if (node.position === start) this.siftDown(node);
  }

  private siftDown(node: HeapNode<Score>): void {
    for (let left = 2 * node.position + 1; left < this.size; left = 2 * node.position + 1) {
      const rightIsAhead = left + 1 < this.size && this.isAhead(this.at(left + 1), this.at(left));
      const child = this.at(rightIsAhead ? left + 1 : left);
      if (!this.isAhead(child, node)) break;
      this.swap(node, child);
    }
  }
}
