import { disposedError, QueueFullError } from "../api/errors.ts";
import type { Implementation } from "../api/public-class.ts";
import { checkItem, checkScore } from "../core/checks.ts";
import type { Entry } from "../core/types.ts";
import { ScoreType } from "../engine/score-type.ts";
import { Outcome, type Rule } from "../engine/write-rule.ts";
import { QueueClosedError } from "../waiting/errors.ts";
import { checkWaitOptions, type PopAsyncOptions } from "../waiting/options.ts";
import { pacer } from "../waiting/pacer.ts";
import { Refusal } from "./abi.ts";
import { AsyncPops } from "./async-pops.ts";
import type { LockedHeap } from "./locked-heap.ts";

/**
 * The implementation of one `SharedQueue` object: its view of the heap, its waiting calls and its
 * checked writes.
 */
export class SharedCore<Score> implements Implementation {
  #attached: LockedHeap<Score> | undefined;
  #asyncPops: AsyncPops<Score> | undefined = undefined;

  constructor(heap: LockedHeap<Score>) {
    this.#attached = heap;
  }

  get heap(): LockedHeap<Score> {
    if (this.#attached === undefined) throw disposedError();
    return this.#attached;
  }

  /** The entries sorted by item, since reading them in pop order would hold the lock for long. */
  contents(): unknown {
    if (this.#attached === undefined) return "disposed";
    const { ids, scores } = this.heap.copyEntries().entries;
    return Array.from(ids, (id, index) => [id, scores[index]] as const).sort((a, b) => a[0] - b[0]);
  }

  at(index: number): undefined {
    if (index >= this.heap.size()) return undefined;
    throw new TypeError("A SharedQueue is no list, as other threads change it. Use popMany");
  }

  popAsync(options: PopAsyncOptions | undefined): Promise<Entry<number, Score> | undefined> {
    try {
      const waitOptions = checkWaitOptions(options);
      this.#asyncPops ??= new AsyncPops(this.heap, pacer);
      const popped = this.#asyncPops.pop(waitOptions);
      return popped instanceof Promise ? popped : pacer.resolve(popped);
    } catch (error) {
      return pacer.reject(error);
    }
  }

  dispose(): void {
    this.#asyncPops?.waiters.rejectAll(disposedError());
    this.#asyncPops = this.#attached = undefined;
  }

  write(item: number, score: Score | undefined, rule: Rule): Outcome | Refusal.Closed {
    const heap = this.heap;
    checkItem(ScoreType.U32, item);
    const checked: Score = checkScore(heap.scoreType, score === undefined ? item : score);
    return heap.write(item, checked, rule);
  }

  writeIf(item: number, score: Score | undefined, rule: Rule): boolean {
    const outcome = this.write(item, score, rule);
    if (outcome === Outcome.Declined || outcome === Refusal.Closed) throw this.refusal(outcome);
    return outcome !== Outcome.Kept;
  }

  refusal(outcome: Outcome | Refusal): Error {
    return outcome === Outcome.Declined
      ? new QueueFullError(this.heap.settings.maxSize)
      : new QueueClosedError();
  }
}
