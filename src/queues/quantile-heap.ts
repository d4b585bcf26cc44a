import { implementationOf } from "../api/public-class.ts";
import { MedianCore } from "../core/median-core.ts";
import { createQuantileCore } from "../core/median-kinds.ts";
import { refuseComparator } from "../core/settings.ts";
import { encodeValue } from "../snapshot/json-values.ts";
import { Collection } from "./collection.ts";

export class QuantileHeap extends Collection {
  readonly #core: MedianCore<number> = coreOf(this);

  /** Users pass a quantile and options. `clone()` passes the core that it has copied. */
  constructor(source: unknown, options?: unknown, misplaced?: unknown) {
    if (new.target === QuantileHeap) refuseComparator(misplaced);
    super(source instanceof MedianCore ? source : createQuantileCore(source, options));
  }

  static get "wasm-pqueue"(): string {
    return "QuantileHeap";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /** Adds a value. Amortised O(log n). */
  push(value: number): void {
    (#core in (this as object) ? this.#core : coreOf(this)).push(value);
  }

  /** As `push` for each value in order, but all or nothing. */
  pushMany(values: ArrayLike<number>): void {
    coreOf(this).pushMany(values);
  }

  /** Removes the oldest value and gives it, or `undefined` if there is none. It needs `window`. Amortised O(log n). */
  shift(): number | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).shift();
  }

  /** The value at position `q * (size - 1)` in sorted order, interpolated linearly, or `undefined` if there are none. */
  quantile(): number | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).quantile();
  }

  /** Removes every value. O(n) at most. */
  clear(): void {
    coreOf(this).clear();
  }

  /** The size and the quantile's value, for logs. It is not a snapshot. */
  toJSON(): unknown {
    return encodeValue({ size: this.size, quantile: this.quantile() ?? null });
  }
}

function coreOf(instance: QuantileHeap): MedianCore<number> {
  return implementationOf(instance);
}
