import { implementationOf } from "../api/public-class.ts";
import { HandleCore } from "../core/handle-core.ts";
import { treeParts } from "../core/queue-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { createTree } from "../engine/create.ts";
import { HandleTable } from "../items/handle-table.ts";
import { BaseQueue } from "./base-queue.ts";

export class AddressableHeap<Item, Score, Items = Loose> extends BaseQueue<Item, Score, Items> {
  readonly #core: HandleCore<Item, Score>;

  /** Takes options, or from a clone a finished core. */
  constructor(source?: unknown, misplaced?: unknown) {
    const core: HandleCore<Item, Score> =
      source instanceof HandleCore
        ? source
        : new HandleCore(
            resolveQueueOptions(source, new.target === AddressableHeap && misplaced),
            treeParts(createTree<Score>, HandleTable<Item>),
          );
    super(core);
    this.#core = core;
  }

  static get "wasm-pqueue"(): string {
    return "AddressableHeap";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /**
   * Adds an entry and gives its handle, a whole number above 0. It names the entry in this heap
   * until the entry leaves, and nothing after that. O(log n).
   *
   * @example const timeout = events.push(giveUp, 30);
   */
  push(item: Item, score?: Score): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).push(item, score);
  }

  /** Removes the first entry and gives its item, or `undefined` if the heap is empty. O(log n). */
  pop(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).pop();
  }

  peek(): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peek();
  }

  peekScore(): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peekScore();
  }

  /** The first entry's handle, or `undefined` if the heap is empty. */
  peekHandle(): number | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).peekHandle();
  }

  /**
   * Moves an entry, which among ties then counts as new. Gives the previous score, or `undefined`
   * if the entry has left. O(log n).
   *
   * @example events.change(timeout, 45);
   * @example events.change(timeout, (due) => due + 15);
   */
  change(handle: number, score: Score | ((old: Score) => Score)): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).change(handle, score);
  }

  /** Cancels an entry and gives its item, or `undefined` if it has left. O(log n). */
  remove(handle: number): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).remove(handle);
  }

  /** Whether the entry is still there. O(1). */
  has(handle: number): boolean {
    return (#core in (this as object) ? this.#core : coreOf(this)).score(handle) !== undefined;
  }

  /** The entry's item, or `undefined` if it has left. O(1). */
  get(handle: number): Item | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).get(handle);
  }

  /** The entry's score, or `undefined` if it has left. O(1). */
  score(handle: number): Score | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).score(handle);
  }
}

function coreOf<Item, Score>(instance: AddressableHeap<Item, Score>): HandleCore<Item, Score> {
  return implementationOf(instance);
}
