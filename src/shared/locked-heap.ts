import { QueueFullError } from "../api/errors.ts";
import { addDelta } from "../core/checks.ts";
import { countAbsent } from "../core/count-absent.ts";
import type { Entry, Update } from "../core/types.ts";
import { newColumns } from "../engine/columns.ts";
import type { Columns, Flag } from "../engine/engine.ts";
import type { Column, ScoreType } from "../engine/score-type.ts";
import { type Take, TreeOption } from "../engine/wasm/abi.ts";
import type { Arena } from "../engine/wasm/arena.ts";
import { fromDouble, oddBitOf, toDouble, treeOptions } from "../engine/wasm/tree-keys.ts";
import { Outcome, Rule } from "../engine/write-rule.ts";
import { needStackRoom } from "../runtime/stack-room.ts";
import { QueueClosedError } from "../waiting/errors.ts";
import { Control, Refusal } from "./abi.ts";
import { SHARED, type SharedKernel } from "./kernel.ts";
import { Lock } from "./lock.ts";
import { readSettings } from "./memory.ts";
import type { SharedSettings } from "./options.ts";

/** How many entries a bulk call handles between two calls of `showProgress`. */
const STEPS_BETWEEN_REPORTS = 2048;
/** Writes are quicker, so `pushMany` lengthens its slices up to this many entries. */
const LONGEST_SLICE = 1 << 18;

/**
 * One thread's view of the heap in a shared memory. Arguments are already checked, and each public
 * method is atomic: the most common ones take the lock inside their one WASM call, and the others
 * take it here.
 */
export class LockedHeap<Score> {
  readonly arena: Arena;
  readonly settings: SharedSettings;
  readonly scoreType: ScoreType;
  private readonly kernel: SharedKernel;
  private readonly options: TreeOption;
  private readonly lock: Lock;

  constructor(arena: Arena) {
    this.arena = arena;
    this.settings = readSettings(arena);
    this.scoreType = this.settings.scoreType;
    this.kernel = arena.kernelFrom(SHARED);
    this.options = treeOptions(this.scoreType, this.settings.order);
    this.lock = new Lock(arena, this.settings.lockTimeoutMs);
  }

  size(): number {
    for (;;) {
      const size = this.kernel.lockedSize();
      if (size !== Refusal.Busy) return size;
      this.lock.waitUntilFree();
    }
  }

  isClosed(): boolean {
    return Atomics.load(this.arena.i32, Control.Closed >> 2) !== 0;
  }

  /** After `Replaced`, `lastScore` has the previous score. */
  write(id: number, score: Score, rule: Rule): Outcome | Refusal.Closed {
    const { kernel, options } = this;
    for (;;) {
      const outcome = kernel.lockedWrite(id | 0, toDouble(score), rule | oddBitOf(options, score));
      if (outcome !== Refusal.Busy) return outcome;
      this.lock.waitUntilFree();
    }
  }

  /** The first id, whose score is then in `lastScore`. */
  first(take: Take): number | undefined {
    for (;;) {
      const id = this.kernel.lockedFirst(take);
      if (id !== -1) return id >>> 0;
      const size = this.kernel.lastSize();
      if (size !== Refusal.Busy) return size > 0 ? id >>> 0 : undefined;
      this.lock.waitUntilFree();
    }
  }

  firstEntry(take: Take): Entry<number, Score> | undefined {
    const id = this.first(take);
    return id === undefined ? undefined : [id, this.lastScore()];
  }

  /** Whether `id` was there. Its score is then in `lastScore`. */
  find(id: number, remove: Flag): boolean {
    for (;;) {
      const outcome = this.kernel.lockedFind(id | 0, remove);
      if (outcome !== Refusal.Busy) return outcome === 1;
      this.lock.waitUntilFree();
    }
  }

  /** The score that this object's last call left. No other thread can change it. */
  lastScore(): Score {
    const { kernel, options } = this;
    return fromDouble(
      options,
      kernel.lastScore(),
      options & TreeOption.I64Scores ? kernel.lastTag() : 0,
    );
  }

  update(id: number, delta: Score): Update<Score> {
    this.lock.acquire();
    try {
      this.checkOpen();
      const previous = this.heldScore(id);
      const score = addDelta(this.scoreType, previous, delta);
      if (this.heldWrite(id, score) === Outcome.Declined) {
        throw new QueueFullError(this.settings.maxSize);
      }
      this.arena.f64[Control.Updates >> 3]++;
      return { previous, score };
    } finally {
      this.lock.release();
    }
  }

  pushMany(ids: Uint32Array, scores: Column<Score>): void {
    this.holding(() => {
      this.checkOpen();
      this.checkRoom(ids);
      for (let start = 0; start < ids.length; this.lock.showProgress()) {
        const length = Math.min(STEPS_BETWEEN_REPORTS + start, LONGEST_SLICE);
        for (const id of ids.subarray(start, start + length)) this.heldWrite(id, scores[start++]);
      }
    });
  }

  popMany(most: number): Columns<Score> {
    return this.holding(() => {
      const entries = newColumns<Score>(this.scoreType, Math.min(most, this.kernel.heldSize()));
      for (let index = 0; index < entries.ids.length; index++) {
        entries.ids[index] = this.kernel.heldFirst(1);
        entries.scores[index] = this.lastScore();
        this.countStep(index);
      }
      return entries;
    });
  }

  /** A copy of the entries in no order, and the count of updates at the same moment. */
  copyEntries(): { entries: Columns<Score>; updates: number } {
    needStackRoom();
    return this.holding(() => {
      const size = this.kernel.heldSize();
      const entries = newColumns<Score>(this.scoreType, size);
      for (let index = 0; index < size; index++) {
        entries.ids[index] = this.kernel.heldNext(index ? 0 : 1);
        entries.scores[index] = this.lastScore();
        this.countStep(index);
      }
      return { entries, updates: this.arena.f64[Control.Updates >> 3] };
    });
  }

  clear(): void {
    this.holding(() => this.kernel.heldClear());
  }

  /** Releasing the lock wakes the waiters. */
  close(): void {
    this.holding(() => Atomics.store(this.arena.i32, Control.Closed >> 2, 1));
  }

  /**
   * Pops an entry, or says that none can come, or gives the value of `Control.Signal` to sleep on.
   * Whoever pushes or closes after this changes that value, so no wake-up is lost.
   */
  popOrPrepareToWait(): Entry<number, Score> | "closed" | number {
    for (;;) {
      const entry = this.firstEntry(1);
      if (entry !== undefined) return entry;
      const answer = this.holding(() => {
        if (this.kernel.heldSize() > 0) return undefined;
        return this.isClosed() ? "closed" : Atomics.or(this.arena.i32, Control.Signal >> 2, 1) | 1;
      });
      if (answer !== undefined) return answer;
    }
  }

  private holding<Result>(steps: () => Result): Result {
    this.lock.acquire();
    try {
      return steps();
    } finally {
      this.lock.release();
    }
  }

  // The rest is for the lock's holder.

  private heldWrite(id: number, score: Score): Outcome {
    const { kernel, options } = this;
    return kernel.heldWrite(id | 0, toDouble(score), Rule.Replace | oddBitOf(options, score));
  }

  private heldScore(id: number): Score | undefined {
    return this.kernel.heldFind(id | 0, 0) === 0 ? undefined : this.lastScore();
  }

  private checkOpen(): void {
    if (this.arena.i32[Control.Closed >> 2] !== 0) throw new QueueClosedError();
  }

  private checkRoom(ids: Uint32Array): void {
    const room = this.settings.maxSize - this.kernel.heldSize();
    if (ids.length <= room) return;
    const absent = countAbsent(ids, (id, index) => {
      this.countStep(index);
      return this.heldScore(id) !== undefined;
    });
    if (absent > room) throw new QueueFullError(this.settings.maxSize);
  }

  private countStep(step: number): void {
    if ((step + 1) % STEPS_BETWEEN_REPORTS === 0) this.lock.showProgress();
  }
}
