import { implementationOf, type PublicClass } from "../api/public-class.ts";
import { removeBeyond } from "../core/bulk.ts";
import type { QueueCore } from "../core/queue-core.ts";
import type { Entry } from "../core/types.ts";
import type { Order } from "../engine/engine.ts";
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

/** Adds the methods of `BothEnds` to a class whose core has twins. Its type stays. */
export function withBothEnds<Base>(Single: Base): Base {
  return class
    extends (Single as new () => PublicClass & { size: number })
    implements BothEnds<unknown, unknown>
  {
    peekMin(): unknown {
      return this.peekMinEntry()?.[0];
    }

    peekMax(): unknown {
      return this.peekMaxEntry()?.[0];
    }

    peekMinEntry(): Entry<unknown, unknown> | undefined {
      return peekEntryAt(implementationOf(this), "min");
    }

    peekMaxEntry(): Entry<unknown, unknown> | undefined {
      return peekEntryAt(implementationOf(this), "max");
    }

    popMin(): unknown {
      const core = implementationOf<TwinCore>(this);
      return core.popAt(core.engine.end("min"));
    }

    popMax(): unknown {
      const core = implementationOf<TwinCore>(this);
      return core.popAt(core.engine.end("max"));
    }

    popMinEntry(): Entry<unknown, unknown> | undefined {
      return popEntryAt(implementationOf(this), "min");
    }

    popMaxEntry(): Entry<unknown, unknown> | undefined {
      return popEntryAt(implementationOf(this), "max");
    }

    removeAbove(score: unknown): number {
      const core = implementationOf<TwinCore>(this);
      return removeBeyond(core, core.engine.end("max"), "max", score);
    }

    removeBelow(score: unknown): number {
      const core = implementationOf<TwinCore>(this);
      return removeBeyond(core, core.engine.end("min"), "min", score);
    }
  } as Base;
}

function peekEntryAt(core: TwinCore, order: Order): Entry<unknown, unknown> | undefined {
  const end = core.engine.end(order);
  return end.size === 0 ? undefined : [core.peekAt(end), end.peekScore()];
}

function popEntryAt(core: TwinCore, order: Order): Entry<unknown, unknown> | undefined {
  const entry = peekEntryAt(core, order);
  core.popAt(core.engine.end(order));
  return entry;
}
