import { badArgument, checkCount, checkOptionNames } from "../api/errors.ts";
import { checkCapacity, Limit } from "../core/capacity.ts";
import type { ScoresOption } from "../core/options.ts";
import { resolveOptions } from "../core/settings.ts";
import type { Order, Ordering } from "../engine/engine.ts";
import { LONGEST_TIMER_MS } from "../waiting/timer.ts";

export interface SharedQueueOptions {
  /** The most entries. Memory for them all is reserved at the start. */
  maxSize: number;
  /** Which end comes first. The default is `"max"`: the highest score. */
  order?: Order;
  /** `"f64"` (default): every number but NaN. `"u32"`: integers from 0 to 2³²−1. `"i64"`: bigints. */
  scores?: ScoresOption;
  /** Items are always integers from 0 to 2³²−1. */
  items?: "u32";
  /**
   * How long a thread may hold the lock with no sign of progress before the calls of others throw
   * `LockTimeoutError`. The default is 5000.
   */
  lockTimeoutMs?: number;
}

/** Options that are checked and have their defaults. They are stored in the queue's memory. */
export interface SharedSettings extends Pick<Ordering<unknown>, "order" | "scoreType"> {
  readonly maxSize: number;
  readonly lockTimeoutMs: number;
}

const DEFAULT_LOCK_TIMEOUT_MS = 5000;
const QUEUE_OPTIONS = ["maxSize", "order", "scores", "items", "lockTimeoutMs"];

export function resolveSharedOptions(options: Partial<SharedQueueOptions> = {}): SharedSettings {
  checkOptionNames(options, QUEUE_OPTIONS);
  const { items = "u32", lockTimeoutMs = DEFAULT_LOCK_TIMEOUT_MS } = options;
  if (items !== "u32") throw badArgument("items", items, '"u32" in a SharedQueue', "string");
  if (!Number.isInteger(lockTimeoutMs) || lockTimeoutMs < 1 || lockTimeoutMs > LONGEST_TIMER_MS) {
    const allowed = `an integer from 1 to ${LONGEST_TIMER_MS}`;
    throw badArgument("lockTimeoutMs", lockTimeoutMs, allowed, "number");
  }
  const { maxSize, order, scoreType } = resolveOptions(options, QUEUE_OPTIONS);
  return {
    maxSize: checkCapacity("maxSize", checkCount("maxSize", maxSize), Limit.Keyed),
    order,
    scoreType,
    lockTimeoutMs,
  };
}
