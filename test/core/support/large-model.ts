import { I64_MAX, I64_MIN, U32_MAX } from "./variants.ts";

const LONGEST_RUN = 256;
const RANGES = { f64: [-Infinity, Infinity], u32: [0, U32_MAX], i64: [I64_MIN, I64_MAX] };

/** The index of the first value that `isBefore` rejects, where it accepts a prefix. */
function search(values, isBefore) {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (isBefore(values[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

const pair = (entry) => entry && [entry.item, entry.score];

/** `Model` for 100,000 entries and more: the sorted list is cut into short runs, none empty. */
export class LargeModel {
  runs = [];
  byItem = new Map();
  size = 0;
  clock = 0;

  constructor({ keyed, options }) {
    this.keyed = keyed;
    this.isMin = options.order === "min";
    this.tick = options.ties === "lifo" ? -1 : 1;
    this.range = RANGES[options.scores];
  }

  /** The run and the index at which an entry is, or would go. Among equals, low turns go first. */
  locate(score, turn) {
    const { runs, isMin } = this;
    const isBefore = (entry) =>
      entry.score === score ? entry.turn < turn : entry.score < score === isMin;
    const run = Math.min(
      search(runs, (each) => isBefore(each[each.length - 1])),
      runs.length - 1,
    );
    return [run, search(runs[run], isBefore)];
  }

  takeAt(run, index) {
    const [entry] = this.runs[run].splice(index, 1);
    if (this.runs[run].length === 0) this.runs.splice(run, 1);
    if (this.keyed) this.byItem.delete(entry.item);
    this.size--;
    return entry;
  }

  push(item, score) {
    const previous = this.remove(item);
    this.clock += this.tick;
    const entry = { item, score, turn: this.clock };
    if (this.keyed) this.byItem.set(item, entry);
    if (this.size++ === 0) {
      this.runs.push([entry]);
      return previous;
    }
    const [run, index] = this.locate(score, entry.turn);
    const entries = this.runs[run];
    entries.splice(index, 0, entry);
    if (entries.length > LONGEST_RUN) this.runs.splice(run + 1, 0, entries.splice(LONGEST_RUN / 2));
    return previous;
  }

  remove(item) {
    const entry = this.byItem.get(item);
    return entry && this.takeAt(...this.locate(entry.score, entry.turn)).score;
  }

  score(item) {
    return this.byItem.get(item)?.score;
  }

  pushIfLower(item, score) {
    if (score >= this.score(item)) return false;
    this.push(item, score);
    return true;
  }

  update(item, delta) {
    const previous = this.score(item);
    const score = previous === undefined ? delta : previous + delta;
    if (score < this.range[0] || score > this.range[1]) throw new RangeError("out of range");
    this.push(item, score);
    return { previous, score };
  }

  peekEntry() {
    return pair(this.runs[0]?.[0]);
  }

  popEntry() {
    return this.size === 0 ? undefined : pair(this.takeAt(0, 0));
  }

  popFarEntry() {
    if (this.size === 0) return undefined;
    return pair(this.takeAt(...this.locate(this.runs.at(-1).at(-1).score, -Infinity)));
  }

  pushPop(item, score) {
    this.push(item, score);
    return this.popEntry();
  }

  replaceTop(item, score) {
    const top = this.popEntry();
    this.push(item, score);
    return top;
  }

  clear() {
    this.runs = [];
    this.byItem.clear();
    this.size = 0;
  }

  *entries() {
    for (const run of this.runs) for (const entry of run) yield pair(entry);
  }
}
