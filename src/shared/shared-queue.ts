import { allowUsing } from "../api/dispose.ts";
import { checkCount } from "../api/errors.ts";
import { implementationOf, PublicClass } from "../api/public-class.ts";
import { VERSION } from "../api/version.ts";
import { checkItem, checkItems, checkLists, checkScores } from "../core/checks.ts";
import { makeStats } from "../core/stats.ts";
import type { Batch, Entry, Stats, Update } from "../core/types.ts";
import { naturalOrder, ScoreType } from "../engine/score-type.ts";
import { Outcome, Rule } from "../engine/write-rule.ts";
import { checkTimeout, type PopAsyncOptions } from "../waiting/options.ts";
import { Control, Refusal } from "./abi.ts";
import { popBlocking } from "./blocking-pop.ts";
import { LockedHeap } from "./locked-heap.ts";
import { createArena, openArena, type SharedQueueHandle } from "./memory.ts";
import { resolveSharedOptions, type SharedQueueOptions } from "./options.ts";
import { SharedCore } from "./shared-core.ts";

/** How `attach` tells the constructor to open a queue and not to make one. */
class Attachment {
  readonly handle: unknown;

  constructor(handle: unknown) {
    this.handle = handle;
  }
}

export class SharedQueue<Score extends number | bigint> extends PublicClass {
  readonly #core: SharedCore<Score>;

  static {
    allowUsing(this.prototype);
  }

  constructor(source?: SharedQueueOptions | Attachment) {
    const arena =
      source instanceof Attachment
        ? openArena(source.handle)
        : createArena(resolveSharedOptions(source));
    const core = new SharedCore<Score>(new LockedHeap(arena));
    super(core);
    this.#core = core;
  }

  static attach<Score extends number | bigint>(handle: unknown): SharedQueue<Score> {
    return new this(new Attachment(handle));
  }

  /** Post this to another thread, and pass it to `SharedQueue.attach` there. */
  get handle(): SharedQueueHandle<Score> {
    return { memory: coreOf(this).heap.arena.memory, version: VERSION };
  }

  /** The number of entries. Another thread may change it at once. */
  get size(): number {
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.size();
  }

  static get "wasm-pqueue"(): string {
    return "SharedQueue";
  }

  /** The most entries that the queue can hold. */
  get maxSize(): number {
    return coreOf(this).heap.settings.maxSize;
  }

  /** Whether any thread has called `close()`. */
  get closed(): boolean {
    return coreOf(this).heap.isClosed();
  }

  /** Whether `size` is 0. */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /**
   * Inserts the item, or replaces its score, and puts it behind its equals. Gives the previous
   * score, or `undefined` if the item is new. With no score, the item is its own. O(log n).
   */
  push(item: number, score?: Score): Score | undefined {
    const core = #core in (this as object) ? this.#core : coreOf(this);
    const outcome = core.write(item, score, Rule.Replace);
    if (outcome === Outcome.Inserted) return undefined;
    if (outcome === Outcome.Replaced) return core.heap.lastScore();
    throw core.refusal(outcome);
  }

  /** As `push`, but gives `false` if the queue is full. It still throws if it is closed. */
  tryPush(item: number, score?: Score): boolean {
    const outcome = coreOf(this).write(item, score, Rule.Replace);
    if (outcome === Refusal.Closed) throw coreOf(this).refusal(outcome);
    return outcome !== Outcome.Declined;
  }

  /** Inserts the item unless it is in the queue. Gives whether it did. O(log n). */
  pushIfAbsent(item: number, score?: Score): boolean {
    return coreOf(this).writeIf(item, score, Rule.IfAbsent);
  }

  /** Inserts the item, or raises its score. Gives whether it wrote. O(log n). */
  pushIfHigher(item: number, score?: Score): boolean {
    return coreOf(this).writeIf(item, score, Rule.IfHigher);
  }

  /** Inserts the item, or lowers its score: a decrease-key. Gives whether it wrote. O(log n). */
  pushIfLower(item: number, score?: Score): boolean {
    return coreOf(this).writeIf(item, score, Rule.IfLower);
  }

  /** **Adds** `delta` to the item's score, or inserts the item with it. O(log n). */
  update(item: number, delta: Score): Update<Score> {
    checkItem(ScoreType.U32, item);
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.update(item, delta);
  }

  /** As `push` for each in order, in one atomic step: all go in, or none does. */
  pushMany(items: ArrayLike<number>, scores?: ArrayLike<Score>): void {
    const heap = coreOf(this).heap;
    checkLists(items, scores);
    const ids = checkItems(ScoreType.U32, unshared(items)) as Uint32Array;
    heap.pushMany(ids, checkScores(heap.scoreType, scores ? unshared(scores) : ids));
  }

  /** Whether the item is in the queue. O(1). */
  has(item: number): boolean {
    checkItem(ScoreType.U32, item);
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.find(item, 0);
  }

  /** The item's score, or `undefined` if it is not in the queue. O(1). */
  score(item: number): Score | undefined {
    return this.has(item)
      ? (#core in (this as object) ? this.#core : coreOf(this)).heap.lastScore()
      : undefined;
  }

  /** Takes the item out and gives its score, or `undefined` if it was not there. O(log n). */
  remove(item: number): Score | undefined {
    checkItem(ScoreType.U32, item);
    const heap = (#core in (this as object) ? this.#core : coreOf(this)).heap;
    return heap.find(item, 1) ? heap.lastScore() : undefined;
  }

  /** The first item, or `undefined` if the queue is empty. O(1). */
  peek(): number | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.first(0);
  }

  /** The first score, or `undefined` if the queue is empty. O(1). */
  peekScore(): Score | undefined {
    return this.peek() === undefined
      ? undefined
      : (#core in (this as object) ? this.#core : coreOf(this)).heap.lastScore();
  }

  /** The first `[item, score]`, or `undefined` if the queue is empty. O(1). */
  peekEntry(): Entry<number, Score> | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.firstEntry(0);
  }

  /** Removes the first entry and gives its item, or `undefined` if the queue is empty. O(log n). */
  pop(): number | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.first(1);
  }

  /** The same as `pop()`. */
  next(): number | undefined {
    return this.pop();
  }

  /** Removes the first entry and gives `[item, score]`, or `undefined` if the queue is empty. */
  popEntry(): Entry<number, Score> | undefined {
    return (#core in (this as object) ? this.#core : coreOf(this)).heap.firstEntry(1);
  }

  /** Pops up to `count` entries, in order, in one atomic step. O(count log n). */
  popMany(count: number): Batch<number, Score> {
    const { ids, scores } = coreOf(this).heap.popMany(checkCount("count", count));
    return { items: ids, scores } as unknown as Batch<number, Score>;
  }

  /**
   * Blocks the thread until it can pop an entry. Gives `undefined` after `timeoutMs`, or once the
   * queue is closed and empty. On a browser's main thread it throws: use `popAsync` there.
   *
   * @example for (let job; (job = queue.popWait()); ) run(job[0]);
   */
  popWait(timeoutMs?: number): Entry<number, Score> | undefined {
    return popBlocking(coreOf(this).heap, checkTimeout(timeoutMs));
  }

  /**
   * As `popWait`, on any thread and without blocking it. A call that is aborted or times out takes
   * no entry. A pending call keeps Node running.
   *
   * @example const entry = await queue.popAsync({ timeoutMs: 1000, signal });
   */
  async popAsync(options?: PopAsyncOptions): Promise<Entry<number, Score> | undefined> {
    return await coreOf(this).popAsync(options);
  }

  /** Removes every entry. A closed queue stays closed. O(n). */
  clear(): void {
    coreOf(this).heap.clear();
  }

  /** Refuses further pushes from every thread, and wakes all waiters. The entries stay. */
  close(): void {
    coreOf(this).heap.close();
  }

  /** Figures for monitoring, over all threads. O(n log n), of which O(n) holds the lock. */
  stats(): Stats {
    const heap = coreOf(this).heap;
    const { entries, updates } = heap.copyEntries();
    return makeStats(heap.arena.f64[Control.Created >> 3], updates, entries.scores, naturalOrder);
  }

  /**
   * Lets go of the queue: this object's pending `popAsync` calls reject, and its later calls throw.
   * Other threads carry on. Nobody has to call it.
   */
  dispose(): void {
    coreOf(this).dispose();
  }

  /** The same as `dispose()`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

function coreOf<Score extends number | bigint>(instance: SharedQueue<Score>): SharedCore<Score> {
  return implementationOf(instance);
}

/** Copies a list in shared memory, which another thread could change after it was checked. */
function unshared<Value>(list: ArrayLike<Value>): ArrayLike<Value> {
  const isShared = ArrayBuffer.isView(list) && !(list.buffer instanceof ArrayBuffer);
  return isShared ? (Uint8Array.prototype.slice.call(list as never) as never) : list;
}
