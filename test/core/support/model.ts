import { ascending, I64_MAX, I64_MIN, U32_MAX } from "./variants.ts";

const IN_RANGE = {
  f64: (score) => !Number.isNaN(score),
  u32: (score) => score >= 0 && score <= U32_MAX,
  i64: (score) => score >= I64_MIN && score <= I64_MAX,
};

/** The reference for the heaps and queues: an array of entries, kept in pop order. */
export class Model {
  list = [];
  byItem = new Map();

  constructor(variant, maxSize = Infinity) {
    this.variant = variant;
    this.maxSize = maxSize;
    this.sign = variant.options.order === "min" ? 1 : -1;
    this.lifo = variant.options.ties === "lifo";
  }

  /** Negative if score `a` pops before score `b`. */
  rank(a, b) {
    return this.sign * ascending(a, b);
  }

  /** How many entries are ahead of this score, or at it too. */
  countUpTo(score, withEquals = true) {
    let [low, high] = [0, this.list.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const rank = this.rank(this.list[middle][1], score);
      if (rank < 0 || (withEquals && rank === 0)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The index of the first of the entries with the lowest (1) or highest (-1) score. */
  end(sign) {
    if (sign === this.sign || this.size === 0) return 0;
    const last = this.list.at(-1)[1];
    return this.list.findIndex(([, score]) => this.rank(score, last) === 0);
  }

  insert(item, score) {
    const previous = this.remove(item);
    const entry = [item, score];
    this.list.splice(this.countUpTo(score, !this.lifo), 0, entry);
    if (this.variant.keyed) this.byItem.set(item, entry);
    return previous;
  }

  takeAt(index) {
    const [entry] = this.list.splice(index, 1);
    if (entry) this.byItem.delete(entry[0]);
    return entry;
  }

  replaceAll(entries) {
    const removed = this.size - entries.length;
    this.list = entries;
    this.byItem = new Map(this.variant.keyed ? entries.map((entry) => [entry[0], entry]) : []);
    return removed;
  }

  hasRoomFor(items) {
    const added = this.variant.keyed ? [...new Set(items)].filter((x) => !this.has(x)) : items;
    return this.size + added.length <= this.maxSize;
  }

  requireRoomFor(items) {
    if (this.maxSize === Infinity || this.hasRoomFor(items)) return;
    throw Object.assign(new Error("full"), { name: "QueueFullError" });
  }

  get size() {
    return this.list.length;
  }

  isEmpty = () => this.size === 0;
  entries = () => this.list.values();
  items = () => this.list.map(([item]) => item);
  scores = () => this.list.map(([, score]) => score);
  count = (score) => this.list.filter((entry) => this.rank(entry[1], score) === 0).length;
  has = (item) => this.byItem.has(item);
  score = (item) => this.byItem.get(item)?.[1];
  stats = () => ({ items: this.size, pools: new Set(this.scores()).size });

  peekEntry = () => this.list[0];
  peek = () => this.list[0]?.[0];
  peekScore = () => this.list[0]?.[1];
  peekMinEntry = () => this.list[this.end(1)];
  peekMaxEntry = () => this.list[this.end(-1)];
  peekMin = () => this.peekMinEntry()?.[0];
  peekMax = () => this.peekMaxEntry()?.[0];

  popEntry = () => this.takeAt(0);
  pop = () => this.takeAt(0)?.[0];
  next = () => this.pop();
  popMinEntry = () => this.takeAt(this.end(1));
  popMaxEntry = () => this.takeAt(this.end(-1));
  popMin = () => this.popMinEntry()?.[0];
  popMax = () => this.popMaxEntry()?.[0];
  popUntil = (score) => this.popMany(this.countUpTo(score));
  removeAbove = (bound) => this.replaceAll(this.list.filter(([, score]) => score <= bound));
  removeBelow = (bound) => this.replaceAll(this.list.filter(([, score]) => score >= bound));

  pushIfAbsent = (item, score) => this.pushIf(false, item, score);
  pushIfHigher = (item, score) => this.pushIf(score > this.score(item), item, score);
  pushIfLower = (item, score) => this.pushIf(score < this.score(item), item, score);

  reserve() {}
  shrinkToFit() {}

  clear() {
    this.replaceAll([]);
  }

  push(item, score) {
    this.requireRoomFor([item]);
    return this.insert(item, score);
  }

  tryPush(item, score) {
    if (!this.hasRoomFor([item])) return false;
    this.insert(item, score);
    return true;
  }

  pushIf(improves, item, score) {
    if (this.has(item) && !improves) return false;
    this.push(item, score);
    return true;
  }

  pushPop(item, score) {
    this.insert(item, score);
    return this.popEntry();
  }

  replaceTop(item, score) {
    const top = this.popEntry();
    this.push(item, score);
    return top;
  }

  pushMany(items, scores) {
    this.requireRoomFor(items);
    for (let i = 0; i < items.length; i++) this.insert(items[i], scores[i]);
  }

  append(other) {
    this.pushMany(other.items(), other.scores());
    other.clear();
  }

  popMany(count) {
    const taken = this.list.splice(0, count);
    for (const [item] of taken) this.byItem.delete(item);
    return {
      items: this.variant.items.ArrayType.from(taken, ([item]) => item),
      scores: this.variant.scores.ArrayType.from(taken, ([, score]) => score),
    };
  }

  *drain() {
    while (this.size > 0) yield this.popEntry();
  }

  *drainUntil(score) {
    while (this.countUpTo(score) > 0) yield this.popEntry();
  }

  retain(keep) {
    this.replaceAll(this.list.filter(([item, score]) => keep(item, score)));
  }

  rescore(rewrite) {
    const rewritten = this.list.map(([item, score]) => [item, rewrite(item, score)]);
    this.replaceAll(rewritten.sort((a, b) => this.rank(a[1], b[1])));
  }

  remove(item) {
    if (!this.has(item)) return undefined;
    return this.takeAt(this.list.indexOf(this.byItem.get(item)))[1];
  }

  change(item, score) {
    if (!this.has(item)) return undefined;
    return this.insert(item, typeof score === "function" ? score(this.score(item)) : score);
  }

  update(item, delta) {
    if (this.variant.options.compare) throw new TypeError("these scores do not add");
    const previous = this.score(item);
    const score = previous === undefined ? delta : previous + delta;
    if (!IN_RANGE[this.variant.options.scores](score)) throw new RangeError("out of range");
    this.push(item, score);
    return { previous, score };
  }
}
