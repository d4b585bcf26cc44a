import { checkOptionNames } from "../api/errors.ts";
import type { Lenient } from "../api/lenient.ts";
import { checkInteger } from "../remote/checks.ts";
import { LONGEST_TIMER_MS } from "../waiting/timer.ts";

/** Options of a `RedisQueue`. They belong to the object, and are not stored in Redis. */
export interface RedisQueueOptions {
  /** How long to wait for one answer from Redis, in milliseconds. Default 5000. */
  timeoutMs?: number;
  /** A new item is refused while the queue has this many entries, in any state. Default: no limit. */
  maxSize?: number;
}

/** Checks the options and fills in the defaults. */
export function resolveOptions(options: Lenient<RedisQueueOptions>): Required<RedisQueueOptions> {
  checkOptionNames(options, ["timeoutMs", "maxSize"]);
  const { timeoutMs = 5000, maxSize = Number.MAX_SAFE_INTEGER } = options;
  return {
    timeoutMs: checkInteger("timeoutMs", timeoutMs, 1, LONGEST_TIMER_MS),
    maxSize: checkInteger("maxSize", maxSize, 1, Number.MAX_SAFE_INTEGER),
  };
}
