import { implementationOf } from "../api/public-class.ts";
import { MedianCore } from "../core/median-core.ts";
import { createMedianCore } from "../core/median-kinds.ts";
import { refuseComparator } from "../core/settings.ts";
import { encodeValue } from "../snapshot/json-values.ts";
import { Collection } from "./collection.ts";

export class MedianHeap<Value> extends Collection {
  readonly #core: MedianCore<Value> = coreOf(this);

  /** Users pass options. `clone()` passes the core that it has copied. */
  constructor(source?: unknown, misplaced?: unknown) {
    if (new.target === MedianHeap) refuseComparator(misplaced);
    super(source instanceof MedianCore ? source : createMedianCore(source));
    this.#core.owner = this;
  }

  static get "wasm-pqueue"(): string {
    return "MedianHeap";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /** Adds a value. Amortised O(log n). */
  push(value: Value): void {
    (#core in (this as object) ? this.#core : coreOf(this)).push(value);
  }

  /** As `push` for each value in order, but all or nothing. */
  pushMany(values: ArrayLike<Value>): void {
    coreOf(this).pushMany(values);
  }

  /** Removes the oldest value and gives it, or `undefined` if there is none. It needs `window`. Amortised O(log n). */
  shift(): Value | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).shift();
  }

  /** The two middle values, equal if the size is odd, or `undefined` if there are none. */
  middle(): [low: Value, high: Value] | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).middle();
  }

  /** The mean of the two middle values, which must be numbers, or `undefined` if there are none. */
  median(): number | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).median();
  }

  /** Removes every value. O(n) at most. */
  clear(): void {
    coreOf(this).clear();
  }

  /** The size and the middle values, for logs. It is not a snapshot. */
  toJSON(): unknown {
    return encodeValue({ size: this.size, middle: this.middle() ?? null });
  }
}

function coreOf<Value>(instance: MedianHeap<Value>): MedianCore<Value> {
  return implementationOf(instance);
}
