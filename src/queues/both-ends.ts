import type { QueueCore } from "../core/queue-core.ts";
import type { Entry } from "../core/types.ts";
import type { TwinHeap } from "../engine/twin-heap.ts";

/** What the double-ended classes add. `ties` holds at either end. */
export interface BothEnds<Item, Score = number> {
  /** The item with the lowest score, or `undefined` if the queue is empty. O(1). */
  peekMin(): Item | undefined;
  /** The item with the highest score, or `undefined` if the queue is empty. O(1). */
  peekMax(): Item | undefined;
  /** The lowest `[item, score]`, or `undefined` if the queue is empty. O(1). */
  peekMinEntry(): Entry<Item, Score> | undefined;
  /** The highest `[item, score]`, or `undefined` if the queue is empty. O(1). */
  peekMaxEntry(): Entry<Item, Score> | undefined;
  /** Removes the entry with the lowest score and gives its item. O(log n). */
  popMin(): Item | undefined;
  /** Removes the entry with the highest score and gives its item. O(log n). */
  popMax(): Item | undefined;
  /** Removes the entry with the lowest score and gives `[item, score]`. O(log n). */
  popMinEntry(): Entry<Item, Score> | undefined;
  /** Removes the entry with the highest score and gives `[item, score]`. O(log n). */
  popMaxEntry(): Entry<Item, Score> | undefined;
  /** Removes the entries strictly above `score`, and gives how many went. O(log n) for each. */
  removeAbove(score: Score): number;
  /** Removes the entries strictly below `score`, and gives how many went. O(log n) for each. */
  removeBelow(score: Score): number;
}

type TwinCore = QueueCore<unknown, unknown, TwinHeap<unknown>>;

/** Adds the methods of `BothEnds` to a class whose constructor takes a core. Its type stays. */
export function withBothEnds<Base>(Single: Base): Base {
  return class
    extends (Single as new (core: TwinCore) => object)
    implements BothEnds<unknown, unknown>
  {
    readonly #core: TwinCore;

    constructor(core: TwinCore) {
      super(core);
      this.#core = core;
    }

    peekMin(): unknown {
      return this.#core.peekAt(this.#core.engine.end("min"));
    }

    peekMax(): unknown {
      return this.#core.peekAt(this.#core.engine.end("max"));
    }

    peekMinEntry(): Entry<unknown, unknown> | undefined {
      return this.#core.peekEntryAt(this.#core.engine.end("min"));
    }

    peekMaxEntry(): Entry<unknown, unknown> | undefined {
      return this.#core.peekEntryAt(this.#core.engine.end("max"));
    }

    popMin(): unknown {
      return this.#core.popAt(this.#core.engine.end("min"));
    }

    popMax(): unknown {
      return this.#core.popAt(this.#core.engine.end("max"));
    }

    popMinEntry(): Entry<unknown, unknown> | undefined {
      return this.#core.popEntryAt(this.#core.engine.end("min"));
    }

    popMaxEntry(): Entry<unknown, unknown> | undefined {
      return this.#core.popEntryAt(this.#core.engine.end("max"));
    }

    removeAbove(score: unknown): number {
      return this.#core.removeBeyond(this.#core.engine.end("max"), "max", score);
    }

    removeBelow(score: unknown): number {
      return this.#core.removeBeyond(this.#core.engine.end("min"), "min", score);
    }
  } as Base;
}
