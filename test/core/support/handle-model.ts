import { Model } from "./model.ts";

/** The reference for `AddressableHeap`. A handle is an object that points to its entry in the list. */
export class HandleModel extends Model {
  handles = new WeakMap();

  has = (handle) => this.list.includes(handle?.entry);
  get = (handle) => (this.has(handle) ? handle.entry[0] : undefined);
  score = (handle) => (this.has(handle) ? handle.entry[1] : undefined);
  peekHandle = () => this.handles.get(this.list[0]);

  insert(item, score, handle = {}) {
    this.list.splice(this.countUpTo(score, !this.lifo), 0, this.point(handle, [item, score]));
    return handle;
  }

  remove(handle) {
    return this.has(handle) ? this.takeAt(this.list.indexOf(handle.entry))[0] : undefined;
  }

  change(handle, score) {
    const previous = this.score(handle);
    if (previous === undefined) return undefined;
    this.insert(this.remove(handle), typeof score === "function" ? score(previous) : score, handle);
    return previous;
  }

  rescore(rewrite) {
    this.list = this.list
      .map((entry) => this.point(this.handles.get(entry), [entry[0], rewrite(...entry)]))
      .sort((a, b) => this.rank(a[1], b[1]));
  }

  point(handle, entry) {
    handle.entry = entry;
    this.handles.set(entry, handle);
    return entry;
  }
}
