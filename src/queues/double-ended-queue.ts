import { KeyedCore, keyedParts } from "../core/keyed-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import { createTwinHeap, type TwinHeap } from "../engine/twin-heap.ts";
import type { BothEnds } from "./both-ends.ts";
import { faceLike } from "./collection.ts";
import { PriorityQueue } from "./priority-queue.ts";
import type { Entry, Loose } from "./types.ts";

export class DoubleEndedQueue<Item, Score, Items = Loose>
  extends PriorityQueue<Item, Score, Items>
  implements BothEnds<Item, Score>
{
  readonly #core: KeyedCore<Item, Score, TwinHeap<Score>>;

  constructor(source?: unknown, misplaced?: unknown) {
    const core: KeyedCore<Item, Score, TwinHeap<Score>> = source instanceof KeyedCore
      ? source
      : new KeyedCore<Item, Score, TwinHeap<Score>>(
          resolveQueueOptions(source, misplaced),
          keyedParts(createTwinHeap<Score>),
        );
    super(core);
    this.#core = core;
  }

  override get [Symbol.toStringTag](): string {
    return "DoubleEndedQueue";
  }

  peekMin(): Item | undefined {
    return this.#core.peekAt(this.#core.engine.end("min"));
  }

  peekMax(): Item | undefined {
    return this.#core.peekAt(this.#core.engine.end("max"));
  }

  peekMinEntry(): Entry<Item, Score> | undefined {
    return this.#core.peekEntryAt(this.#core.engine.end("min"));
  }

  peekMaxEntry(): Entry<Item, Score> | undefined {
    return this.#core.peekEntryAt(this.#core.engine.end("max"));
  }

  popMin(): Item | undefined {
    return this.#core.popAt(this.#core.engine.end("min"));
  }

  popMax(): Item | undefined {
    return this.#core.popAt(this.#core.engine.end("max"));
  }

  popMinEntry(): Entry<Item, Score> | undefined {
    return this.#core.popEntryAt(this.#core.engine.end("min"));
  }

  popMaxEntry(): Entry<Item, Score> | undefined {
    return this.#core.popEntryAt(this.#core.engine.end("max"));
  }

  removeAbove(score: Score): number {
    return this.#core.removeBeyond(this.#core.engine.end("max"), "max", score);
  }

  removeBelow(score: Score): number {
    return this.#core.removeBeyond(this.#core.engine.end("min"), "min", score);
  }

  override clone(): this {
    return faceLike(this, DoubleEndedQueue, this.#core.clone());
  }
}
