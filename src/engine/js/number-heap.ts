import { newColumns, popEach, pushEach } from "../columns.ts";
import type { Columns, Engine, KeyedEngine, Ordering } from "../engine.ts";
import { type Column, ScoreType } from "../score-type.ts";
import { JsHeap } from "./js-heap.ts";

/**
 * A binary heap of numbers: the JS engine, and where a small queue begins. `Score` is always a
 * number, and a key is a score times `sign`.
 *
 * Invariant: no entry is ahead of its parent by key, then by rank.
 */
export class NumberHeap<Score, Id> extends JsHeap<number, Score, Id> implements Engine<Score, Id> {
  /** Doubles from the start. */
  protected keys: Column<number> = [0.5, 0, 0, 0, 0, 0, 0, 0];

  constructor(ordering: Ordering<Score>, capacity: number, idType: ScoreType) {
    super(ordering, capacity, idType);
  }

  push(id: Id, score: Score): void {
    if (this.arrivals === this.ids.length) this.makeWay();
    this.rise(this.size++, (score as number) * this.sign, this.arrive(id));
  }

  pushMany(entries: Columns<Score, Id>): void {
    pushEach(this, entries);
  }

  peekScore(): Score {
    return this.scoreAtPosition(0);
  }

  pop(): Id {
    const { ids } = this;
    const arrival = this.ranks[0] ^ this.flip;
    const id = ids[arrival] as Id;
    ids[arrival] = 0;
    if (--this.size > 0) this.sink(0, this.size);
    else this.arrivals = 0;
    return id;
  }

  popMany(count: number): Columns<Score, Id> {
    return popEach(this, this.ordering.scoreType, count, this.idType);
  }

  leading(count: number): Columns<Score, Id> {
    const copy = new NumberHeap<Score, Id>(this.ordering, 0, this.idType);
    copy.takeOver(this, false);
    return copy.popMany(count);
  }

  /** Oldest first, so that pushing them gives this queue again. */
  unordered(): Columns<Score, Id> {
    const { ids, scores } = newColumns<Score, Id>(this.ordering.scoreType, this.size, this.idType);
    const holders = this.positionsByArrival();
    for (let arrival = 0, index = 0; index < this.size; arrival++) {
      if (holders[arrival] === 0) continue;
      ids[index] = this.ids[arrival] as Id;
      scores[index++] = this.scoreAtPosition(holders[arrival] - 1);
    }
    return { ids, scores };
  }

  clear(): void {
    this.forgetAll();
  }

  /** A u32 has no -0. */
  protected scoreAtPosition(position: number): Score {
    const score = this.keys[position] * this.sign;
    return (this.ordering.scoreType === ScoreType.U32 ? score + 0 : score) as Score;
  }

  /** Puts an entry into the hole, or wherever it belongs above there. Gives where. */
  protected rise(start: number, key: number, rank: number): number {
    const { keys, ranks, positions } = this;
    let hole = start;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const parentKey = keys[parent];
      if (key > parentKey || (key === parentKey && rank > ranks[parent])) break;
      keys[hole] = parentKey;
      ranks[hole] = ranks[parent];
      if (positions !== undefined) positions[ranks[hole] ^ this.flip] = hole;
      hole = parent;
    }
    keys[hole] = key;
    ranks[hole] = rank;
    if (positions !== undefined) positions[rank ^ this.flip] = hole;
    return hole;
  }

  /** The same below the hole, for the entry at `from`. As an argument its key would be boxed. */
  protected sink(start: number, from: number): void {
    const { keys, ranks, positions, size } = this;
    const key = keys[from];
    const rank = ranks[from];
    let hole = start | 0;
    for (let child = (hole << 1) | 1; child < size; child = (hole << 1) | 1) {
      const right = (child + 1) | 0;
      if (right < size) {
        // By arithmetic, because a branch on random keys is mispredicted half the time.
        const isTie = keys[right] === keys[child];
        child =
          (child + (isTie ? +(ranks[right] < ranks[child]) : +(keys[right] < keys[child]))) | 0;
      }
      const childKey = keys[child];
      if (key <= childKey && (key < childKey || rank < ranks[child])) break;
      keys[hole] = childKey;
      ranks[hole] = ranks[child];
      if (positions !== undefined) positions[ranks[hole] ^ this.flip] = hole;
      hole = child;
    }
    keys[hole] = key;
    ranks[hole] = rank;
    if (positions !== undefined) positions[rank ^ this.flip] = hole;
  }
}

export class KeyedNumberHeap<Score>
  extends NumberHeap<Score, number>
  implements KeyedEngine<Score>
{
  constructor(ordering: Ordering<Score>, capacity: number) {
    super(ordering, capacity, ScoreType.U32);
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
    return this.scoreAtPosition(this.positionOf(id));
  }

  rewrite(id: number, score: Score): void {
    if (this.arrivals === this.ids.length) this.makeWay();
    this.repair(this.positionOf(id), (score as number) * this.sign, this.arrive(id));
  }

  remove(id: number): void {
    const position = this.positionOf(id);
    const last = --this.size;
    if (position !== last) this.repair(position, this.keys[last], this.ranks[last]);
  }

  private repair(hole: number, key: number, rank: number): void {
    if (this.rise(hole, key, rank) === hole) this.sink(hole, hole);
  }
}
