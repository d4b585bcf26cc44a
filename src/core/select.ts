// Finds the best scores of a long list, a chunk at a time, so that memory does not grow with the list.

import { isBuiltIn } from "../api/errors.ts";
import { popAll } from "../engine/columns.ts";
import { CHUNK, createTree, Selection } from "../engine/create.ts";
import { Id, type KeyedEngine, type Ordering, State, Tier } from "../engine/engine.ts";
import { type Column, oppositeOf, ScoreType } from "../engine/score-type.ts";
import { isNativeColumn } from "./checks.ts";
import type { Core } from "./core.ts";

/** Among equal scores, the lower position is listed first. */
export type Winners<Score> = [positions: Column<number>, scores: Column<Score>];

/** The core that the winners are for. Its settings put the worst entry first. */
type Owner<Score> = Pick<Core<never, Score>, "engineName" | "isAhead"> & {
  settings: Ordering<Score>;
  limit: number;
};

type Selector<Score> = Pick<Selection<Score>, "feed" | "restart" | "finish" | "dispose">;

/** Whether NaN is the only bad score that the list can hold. A selector finds that as it filters. */
export function needsNoCheck(type: ScoreType, scores: ArrayLike<unknown> | undefined): boolean {
  if (type !== ScoreType.F64) return isNativeColumn(type, scores);
  return ArrayBuffer.isView(scores) && typeof scores?.[0] === "number";
}

/** Up to this length, a list is faster to push than to select from. */
export function shortLength(limit: number): number {
  return Math.max(2 * limit, CHUNK);
}

export function chunkOf<Value>(list: ArrayLike<Value>, start: number): Column<Value> {
  if (Array.isArray(list)) return list.slice(start, start + CHUNK);
  return (list as unknown as Uint32Array).subarray(start, start + CHUNK) as never;
}

/** `typed` is the list if it `needsNoCheck`. `checkedAt` gives a chunk of it, or throws at a bad score. */
export function select<Score>(
  owner: Owner<Score>,
  length: number,
  typed: ArrayLike<Score> | undefined,
  checkedAt: (start: number) => Column<Score>,
): Winners<Score> {
  const selector = createSelector(owner);
  function feedFrom(start: number): boolean {
    let at = start;
    while (at < length && selector.feed(typed ? chunkOf(typed, at) : checkedAt(at), at))
      at += CHUNK;
    return at >= length;
  }
  // In a rising list every score beats those before it, so the end is read first to get a threshold.
  // Not in shared memory, where another thread could change the end before it is read again.
  const tail = shortLength(owner.limit);
  const readsTail =
    length > 4 * tail && isBuiltIn("ArrayBuffer", (typed as Uint8Array | undefined)?.buffer);
  try {
    const isValid = !readsTail || feedFrom(length - tail);
    if (isValid && readsTail) selector.restart();
    if (isValid && feedFrom(0)) return selector.finish();
  } finally {
    selector.dispose();
  }
  // There was a NaN. The checks throw an error that names its position.
  return select(owner, length, undefined, checkedAt);
}

function createSelector<Score>(owner: Owner<Score>): Selector<Score> {
  const { scoreType, order } = owner.settings;
  if (owner.engineName === "wasm" && owner.limit > 0) {
    try {
      return new Selection(scoreType, oppositeOf(order), owner.limit);
    } catch {
      // The kernel cannot be loaded here, or has no memory. JS finds the same winners.
    }
  }
  return new TreeSelector(owner);
}

/** Keeps the winners so far in a JS tree, worst first. */
class TreeSelector<Score> implements Selector<Score> {
  private readonly owner: Owner<Score>;
  private readonly tree: KeyedEngine<Score>;
  /** By slot of the tree. */
  private readonly positions: number[] = [];
  /** A score worse than this is skipped without asking the tree. There is none with a comparator. */
  private bound: Score | undefined = undefined;

  constructor(owner: Owner<Score>) {
    const host = {
      tier: Tier.Js,
      settings: owner.settings,
      state: State.Open,
      undoSteps: undefined,
    };
    this.owner = owner;
    this.tree = createTree(host, owner.limit);
  }

  feed(scores: Column<Score>, first: number): boolean {
    const { order, scoreType } = this.owner.settings;
    const lowLoses = order === "min";
    for (let index = 0; index < scores.length; index++) {
      const score = scores[index];
      const { bound } = this;
      if (
        bound !== undefined &&
        (lowLoses ? score < (bound as Score & {}) : score > (bound as Score & {}))
      )
        continue;
      if (scoreType === ScoreType.F64 && Number.isNaN(score)) return false;
      this.offer(score, first + index);
    }
    return true;
  }

  restart(): void {
    this.tree.clear();
  }

  finish(): Winners<Score> {
    const { ids, scores } = popAll(this.tree, this.owner.settings.scoreType, this.tree.size);
    scores.reverse();
    return [ids.map((slot) => this.positions[slot]).reverse(), scores];
  }

  dispose(): void {}

  private offer(score: Score, position: number): void {
    const { tree, owner } = this;
    if (tree.size === owner.limit) {
      if (tree.size === 0 || !owner.isAhead(tree.peekScore(), score)) return;
      this.positions[tree.peek()] = position;
      tree.rewrite(tree.peek(), score);
    } else {
      this.positions[tree.push(Id.None, score)] = position;
    }
    if (tree.size === owner.limit && !owner.settings.compare) this.bound = tree.peekScore();
  }
}
