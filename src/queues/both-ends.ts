import type { Order } from "../engine/engine.ts";
import type { TwinHeap } from "../engine/twin-heap.ts";
import type { BaseQueue } from "./base-queue.ts";
import { checkScore } from "./checks.ts";
import type { Entry } from "./types.ts";

/** What the double-ended classes add. Ties are first in, first out at either end. */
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

// biome-ignore lint/suspicious/noExplicitAny: TypeScript demands this signature of a mixin's base
type QueueClass = abstract new (...args: any[]) => BaseQueue<unknown, unknown>;

/** Adds `BothEnds` to a class. The subclass must make its engine a `TwinHeap`. */
export function withBothEnds<Base extends object>(Queue: Base): Base {
  abstract class DoubleEnded extends (Queue as QueueClass) implements BothEnds<unknown, unknown> {
    peekMin(): unknown {
      return this.peekMinEntry()?.[0];
    }

    peekMax(): unknown {
      return this.peekMaxEntry()?.[0];
    }

    peekMinEntry(): Entry<unknown, unknown> | undefined {
      return this.peekEntryOf(this.end("min"));
    }

    peekMaxEntry(): Entry<unknown, unknown> | undefined {
      return this.peekEntryOf(this.end("max"));
    }

    popMin(): unknown {
      return this.popAt("min");
    }

    popMax(): unknown {
      return this.popAt("max");
    }

    popMinEntry(): Entry<unknown, unknown> | undefined {
      return this.popEntryAt("min");
    }

    popMaxEntry(): Entry<unknown, unknown> | undefined {
      return this.popEntryAt("max");
    }

    removeAbove(score: unknown): number {
      return this.removeBeyond(score, "max");
    }

    removeBelow(score: unknown): number {
      return this.removeBeyond(score, "min");
    }

    private end(order: Order): TwinHeap<unknown> {
      return (this.core as TwinHeap<unknown>).end(order);
    }

    private popAt(order: Order): unknown {
      this.beforeChange();
      const end = this.end(order);
      return end.size === 0 ? undefined : this.take(end.pop());
    }

    private popEntryAt(order: Order): Entry<unknown, unknown> | undefined {
      const score = this.size === 0 ? undefined : this.end(order).peekScore();
      const item = this.popAt(order);
      return score === undefined ? undefined : [item, score];
    }

    private removeBeyond(limit: unknown, order: Order): number {
      this.beforeChange();
      checkScore(this.scoreType, limit);
      return this.popWhile(this.end(order), (score) => this.isAhead(score, limit, order)).items
        .length;
    }
  }
  return DoubleEnded as Base;
}
