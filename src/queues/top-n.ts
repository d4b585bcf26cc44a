import { implementationOf } from "../api/public-class.ts";
import { refuseComparator, resolveOptions, TOP_OPTIONS } from "../core/settings.ts";
import { createTopCore, TopCore } from "../core/top-core.ts";
import type { Entry } from "../core/types.ts";
import { encodeValue } from "../snapshot/json-values.ts";
import { Collection } from "./collection.ts";

export class TopN<Item, Score> extends Collection {
  readonly #core: TopCore<Item, Score> = coreOf(this);

  /** Users pass a limit and options. `clone()` passes the core that it has copied. */
  constructor(source: unknown, options?: unknown, misplaced?: unknown) {
    if (new.target === TopN) refuseComparator(misplaced);
    super(
      source instanceof TopCore
        ? source
        : createTopCore(resolveOptions(options, TOP_OPTIONS), source as number),
    );
  }

  static get "wasm-pqueue"(): string {
    return "TopN";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /** The most entries that are kept. */
  get limit(): number {
    coreOf(this).checkUsable();
    return coreOf(this).limit;
  }

  /** The score that a new entry has to beat, or `undefined` while there is room. O(1). */
  get threshold(): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).threshold;
  }

  /**
   * Offers an entry. Gives the item that was dropped, which may be the new one, or `undefined`
   * while there is room. O(log N), or O(1) if the new entry is not kept.
   */
  push(item: Item, score?: Score): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).push(item, score);
  }

  /** As `push` for each item in order, but all or nothing. O(count + N log N) on WASM, in O(N) memory. */
  pushMany(items: ArrayLike<Item>, scores?: ArrayLike<Score>): void {
    coreOf(this).pushMany(items, scores);
  }

  /** The item that would be dropped next, or `undefined` if there is none. O(1). */
  peekWorst(): Item | undefined {
    return coreOf(this).peek();
  }

  /** Removes the worst entry and gives its item, or `undefined` if there is none. O(log N). */
  popWorst(): Item | undefined {
    return coreOf(this).popWorst();
  }

  /** Changes the limit, and drops the worst entries if they no longer fit. O(log N) for each. */
  resize(limit: number): void {
    coreOf(this).resize(limit);
  }

  /** The same as `entries()`. */
  [Symbol.iterator](): IterableIterator<Entry<Item, Score>> {
    return this.entries();
  }

  /** Every `[item, score]`, best first. Takes nothing out. O(N log N). */
  entries(): IterableIterator<Entry<Item, Score>> {
    return coreOf(this).watched(coreOf(this).bestFirst());
  }

  /** Every item, best first. O(N log N). */
  items(): IterableIterator<Item> {
    return coreOf(this).watched(
      coreOf(this)
        .bestFirst()
        .map(([item]) => item),
    );
  }

  /** Every score, best first. O(N log N). */
  scores(): IterableIterator<Score> {
    return coreOf(this).watched(
      coreOf(this)
        .bestFirst()
        .map(([, score]) => score),
    );
  }

  /** Removes every entry. O(N). */
  clear(): void {
    coreOf(this).clear();
  }

  /** The entries, best first, for logs. It is not a snapshot. */
  toJSON(): unknown {
    return encodeValue(coreOf(this).bestFirst());
  }
}

function coreOf<Item, Score>(instance: TopN<Item, Score>): TopCore<Item, Score> {
  return implementationOf(instance);
}
