import { newColumns, popEach, pushEach } from "../columns.ts";
import type { Columns, Comparator, Engine, KeyedEngine, Ordering } from "../engine.ts";
import { badDifference, type Column, naturalOrder, ScoreType } from "../score-type.ts";
import { atomically, type UndoLog } from "../undo-log.ts";
import { JsHeap } from "./js-heap.ts";

/**
 * A binary heap for scores that no array of numbers can hold: bigints, and anything with a
 * comparator. A key is a score, or `null` past the end.
 *
 * Every change is a hole moving along one path between a node and its ancestor. So moving the hole
 * back undoes it, with no comparison and no journal.
 */
export class ComparingHeap<Score, Id>
  extends JsHeap<Score | null, Score, Id>
  implements Engine<Score, Id>
{
  protected keys: Column<Score | null> = [null, null, null, null, null, null, null, null];
  private readonly compare: Comparator<Score>;
  private readonly undo: UndoLog | undefined;
  /** The last run of the undo log that got a copy of this heap, and so needs no further steps. */
  private copiedInRun = 0;

  constructor(ordering: Ordering<Score>, capacity: number, idType: ScoreType, undo?: UndoLog) {
    super(ordering, capacity, idType);
    this.compare = ordering.compare ?? naturalOrder;
    this.undo = undo;
  }

  push(id: Id, score: Score): void {
    this.write(this.size, 0, id, score);
    this.size++;
  }

  pushMany(entries: Columns<Score, Id>): void {
    atomically(this.undo, () => pushEach(this, entries));
  }

  peekScore(): Score {
    return this.keys[0] as Score;
  }

  pop(): Id {
    const id = this.peek();
    this.removeAt(0);
    return id;
  }

  popMany(count: number): Columns<Score, Id> {
    return atomically(this.undo, () => popEach(this, this.ordering.scoreType, count, this.idType));
  }

  leading(count: number): Columns<Score, Id> {
    const copy = new ComparingHeap<Score, Id>(this.ordering, 0, this.idType);
    copy.takeOver(this, false);
    return copy.popMany(count);
  }

  unordered(): Columns<Score, Id> {
    const { ids, scores } = newColumns<Score, Id>(this.ordering.scoreType, this.size, this.idType);
    for (let position = 0; position < this.size; position++) {
      ids[position] = this.ids[this.ranks[position] ^ this.flip] as Id;
      scores[position] = this.keys[position] as Score;
    }
    return { ids, scores };
  }

  clear(): void {
    this.recordCopy();
    for (let position = 0; position < this.size; position++) this.keys[position] = null;
    this.forgetAll();
  }

  protected override makeWay(): void {
    // The steps so far go by the present ranks.
    this.recordCopy();
    super.makeWay();
  }

  /** Puts a new write into the hole at `start`, among the positions before `end`. */
  protected write(start: number, end: number, id: Id, score: Score): void {
    if (this.arrivals === this.ids.length) this.makeWay();
    const rank = this.arrivals ^ this.flip;
    if (this.undo?.steps === undefined) this.sift(start, end, score, rank);
    else this.siftRecorded(start, end, score, rank, id);
    this.arrive(id);
  }

  protected removeAt(position: number): void {
    const { keys, ranks } = this;
    const arrival = ranks[position] ^ this.flip;
    const end = this.size - 1;
    if (this.undo?.steps !== undefined) this.removeRecorded(position, end);
    else if (position !== end) this.sift(position, end, keys[end] as Score, ranks[end]);
    keys[end] = null;
    this.ids[arrival] = 0;
    this.size = end;
    if (end === 0) this.arrivals = 0;
  }

  /**
   * Replaces the entry at `start`, among the positions before `end`, and gives where the newcomer
   * ends up. The hole sinks to a leaf, past the better child each time, and the newcomer rises from
   * there: Wegener's bottom-up heapsort, which takes about half the comparisons.
   */
  private sift(start: number, end: number, score: Score, rank: number): number {
    const { keys, ranks, positions, compare, sign } = this;
    const oldKey = keys[start];
    const oldRank = ranks[start];
    let hole = start | 0;
    try {
      for (let child = (hole << 1) | 1; child < end; child = (hole << 1) | 1) {
        const right = (child + 1) | 0;
        if (right < end) {
          const difference: unknown = compare(keys[right] as Score, keys[child] as Score);
          if (typeof difference !== "number") throw badDifference(difference);
          // A branch, and not arithmetic, lets the processor fetch the next scores while it waits.
          if (difference * sign < 0) child = right;
          else if (!(difference * sign > 0) && breaksTie(difference, ranks[right], ranks[child]))
            child = right;
        }
        keys[hole] = keys[child];
        ranks[hole] = ranks[child];
        if (positions !== undefined) positions[ranks[hole] ^ this.flip] = hole;
        hole = child;
      }
      while (hole > 0) {
        const parent = (hole - 1) >> 1;
        const parentKey = keys[parent] as Score;
        const difference: unknown = compare(score, parentKey);
        if (typeof difference !== "number") throw badDifference(difference);
        if (difference * sign > 0) break;
        if (!(difference * sign < 0) && !breaksTie(difference, rank, ranks[parent])) break;
        keys[hole] = parentKey;
        ranks[hole] = ranks[parent];
        if (positions !== undefined) positions[ranks[hole] ^ this.flip] = hole;
        hole = parent;
      }
    } catch (error) {
      this.moveBack(hole, start, oldKey, oldRank);
      throw error;
    }
    keys[hole] = score;
    ranks[hole] = rank;
    if (positions !== undefined) positions[rank ^ this.flip] = hole;
    return hole;
  }

  /** Moves the hole back to `start`, and puts there what was there. */
  private moveBack(hole: number, start: number, key: Score | null, rank: number): void {
    for (let at = hole; at !== start; ) {
      // Down the path, the next node is the ancestor of `start` one level below.
      const levels = Math.clz32(at + 1) - Math.clz32(start + 1);
      const next = at > start ? (at - 1) >> 1 : ((start + 1) >> (levels - 1)) - 1;
      this.place(at, this.keys[next], this.ranks[next]);
      at = next;
    }
    this.place(start, key, rank);
  }

  private place(position: number, key: Score | null, rank: number): void {
    this.keys[position] = key;
    this.ranks[position] = rank;
    // The rank in a place past the end is stale, and may be that of another entry.
    if (this.positions !== undefined && position < this.size)
      this.positions[rank ^ this.flip] = position;
  }

  private siftRecorded(start: number, end: number, score: Score, rank: number, id: Id): void {
    const steps = this.openSteps();
    const { size, arrivals } = this;
    const [oldKey, oldRank] = [this.keys[start], this.ranks[start]];
    const hole = this.sift(start, end, score, rank);
    steps?.push(() => {
      this.size = size;
      this.arrivals = arrivals;
      this.ids[arrivals] = 0;
      this.moveBack(hole, start, oldKey, oldRank);
      if (start < size) this.restoreId(oldRank, id);
    });
  }

  private removeRecorded(position: number, end: number): void {
    const steps = this.openSteps();
    const { keys, ranks, arrivals } = this;
    const [oldKey, oldRank, lastKey, lastRank] = [
      keys[position],
      ranks[position],
      keys[end],
      ranks[end],
    ];
    const id = this.ids[oldRank ^ this.flip] as Id;
    const hole = position === end ? end : this.sift(position, end, lastKey as Score, lastRank);
    steps?.push(() => {
      this.size = end + 1;
      this.arrivals = arrivals;
      this.moveBack(hole, position, oldKey, oldRank);
      this.place(end, lastKey, lastRank);
      this.restoreId(oldRank, id);
    });
  }

  private restoreId(rank: number, id: Id): void {
    this.ids[rank ^ this.flip] = id;
    if (this.arrivalOf !== undefined) this.arrivalOf[id as number] = rank ^ this.flip;
  }

  /** Once a copy of the heap is as cheap as the steps so far, it ends the log's growth. */
  private openSteps(): (() => void)[] | undefined {
    const steps = this.undo?.steps;
    if (steps !== undefined && steps.length > 16 + (this.ids.length >> 4)) this.recordCopy();
    return this.copiedInRun === this.undo?.run ? undefined : steps;
  }

  private recordCopy(): void {
    const { undo } = this;
    if (undo?.steps === undefined || this.copiedInRun === undo.run) return;
    const copy = new ComparingHeap<Score, Id>(this.ordering, 0, this.idType);
    copy.takeOver(this);
    undo.steps.push(() => this.takeOver(copy));
    this.copiedInRun = undo.run;
  }
}

/** For a difference that is neither below nor above 0: whether `rank` wins. */
function breaksTie(difference: number, rank: number, other: number): boolean {
  if (difference !== 0) throw badDifference(difference);
  return rank < other;
}

export class KeyedComparingHeap<Score>
  extends ComparingHeap<Score, number>
  implements KeyedEngine<Score>
{
  constructor(ordering: Ordering<Score>, capacity: number, undo: UndoLog | undefined) {
    super(ordering, capacity, ScoreType.U32, undo);
    this.becomeKeyed();
  }

  override push(id: number, score: Score): void {
    this.cover(id);
    super.push(id, score);
  }

  has(id: number): boolean {
    return this.positionOf(id) >= 0;
  }

  scoreAt(id: number): Score {
    return this.keys[this.positionOf(id)] as Score;
  }

  rewrite(id: number, score: Score): void {
    this.write(this.positionOf(id), this.size, id, score);
  }

  remove(id: number): void {
    this.removeAt(this.positionOf(id));
  }
}
