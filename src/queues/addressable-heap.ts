import { badArgument, SnapshotError } from "../api/errors.ts";
import { implementationOf } from "../api/public-class.ts";
import { HandleCore } from "../core/handle-core.ts";
import type { AddressableHeapOptions } from "../core/options.ts";
import { treeParts } from "../core/queue-core.ts";
import { QUEUE_OPTIONS, resolveQueueOptions, type Settings } from "../core/settings.ts";
import type { Loose } from "../core/types.ts";
import { createTree } from "../engine/create.ts";
import { HandleTable } from "../items/handle-table.ts";
import { readBytes } from "../snapshot/bytes.ts";
import { readJson } from "../snapshot/json.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { BaseQueue } from "./base-queue.ts";
import { type AnyClass, fromSnapshot } from "./from-snapshot.ts";

const OPTIONS: readonly string[] = /* @__PURE__ */ QUEUE_OPTIONS.concat("ranks");

export class AddressableHeap<Item, Score, Items = Loose> extends BaseQueue<Item, Score, Items> {
  readonly #core: HandleCore<Item, Score> = coreOf(this);

  /** Takes options, or from a clone a finished core. */
  constructor(source?: unknown, misplaced?: unknown) {
    super(
      source instanceof HandleCore
        ? source
        : new HandleCore(
            resolveOptions(source, new.target === AddressableHeap && misplaced),
            treeParts(createTree<Score>, HandleTable<Item>),
          ),
    );
  }

  static override fromJSON(this: AnyClass, value: unknown, options: object = {}): unknown {
    return fromSnapshot(this, withRanks(readJson(value), options), options, [...OPTIONS, "revive"]);
  }

  static override fromBytes(this: AnyClass, bytes: unknown, options: object = {}): unknown {
    return fromSnapshot(this, withRanks(readBytes(bytes), options), options, OPTIONS);
  }

  static get "wasm-pqueue"(): string {
    return "AddressableHeap";
  }

  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).size;
  }

  /**
   * Adds an entry and gives its handle, a whole number above 0. It names the entry in this heap
   * until the entry leaves, and nothing after that. With the option `ranks`, the entry has
   * this `rank`, or 0. O(log n).
   *
   * @example const timeout = events.push(giveUp, 30);
   */
  push(item: Item, score?: Score, rank?: number): number {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    return core.push(item, score, (rank === undefined ? 0 : core.checkRank(rank)) ?? 0);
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
   * if the entry has left. Without a `rank`, it keeps the one that it has. O(log n).
   *
   * @example events.change(timeout, 45);
   * @example events.change(timeout, (due) => due + 15);
   */
  change(handle: number, score: Score | ((old: Score) => Score), rank?: number): Score | undefined {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    return core.change(handle, score, rank === undefined ? rank : core.checkRank(rank));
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

  /** The entry's rank, or `undefined` if it has left. Without the option `ranks`, it is 0. O(1). */
  rank(handle: number): number | undefined {
    return coreOf(this).rank(handle);
  }

  /** Every entry's handle, in pop order. Takes nothing out. O(n log n). */
  handles(): IterableIterator<number> {
    return coreOf(this).watched(coreOf(this).handles());
  }
}

function resolveOptions<Item, Score>(options: unknown, second: unknown): Settings<Item, Score> {
  const settings = resolveQueueOptions<Item, Score>(options, second, OPTIONS);
  const { ranks = false } = (options ?? {}) as AddressableHeapOptions;
  if (typeof ranks !== "boolean") throw badArgument("ranks", ranks, "true or false");
  if (ranks && settings.scores === "i64") {
    throw badArgument("scores", "i64", '"f64" or "u32" with ranks', "string");
  }
  return settings;
}

/** A heap that was saved with ranks is restored with them. Any other may take them on. */
function withRanks(snapshot: Snapshot, given: AddressableHeapOptions | null): Snapshot {
  if (snapshot.saved?.ranks === undefined) return snapshot;
  if (given?.ranks === false) throw new SnapshotError("ranks is false, but the snapshot has ranks");
  return { ...snapshot, options: { ...snapshot.options, ranks: true } };
}

function coreOf<Item, Score>(instance: AddressableHeap<Item, Score>): HandleCore<Item, Score> {
  return implementationOf(instance);
}
