import { markFailure } from "../waiting/failures.ts";
import { BAD_KEYS } from "./protocol.ts";

const MAY_HAVE_RUN_SUFFIX = "; the call may have taken effect";

/**
 * Refusals that last until somebody changes a password, a permission or the keys. A command as long
 * as ours gets a protocol error that says "unauthenticated" in place of NOAUTH.
 */
const LASTING = new RegExp(`: (NOAUTH|WRONGPASS|NOPERM|WRONGTYPE|${BAD_KEYS}|unauthenticated) `);

/** Redis could not be reached, did not answer in time, or refused a call. */
export class RedisQueueError extends Error {
  override readonly name = "RedisQueueError";

  /**
   * `false` if the call certainly changed nothing, so that repeating it is safe. `true` if it was
   * sent and its answer was lost: it took effect once or not at all.
   */
  readonly mayHaveRun: boolean;

  constructor(problem: string, mayHaveRun: boolean, options?: { cause?: unknown }) {
    super(mayHaveRun ? problem + MAY_HAVE_RUN_SUFFIX : problem, options);
    this.mayHaveRun = mayHaveRun;
  }
}

/**
 * Makes an error that `work()` retries, unless `problem` contains one of the `LASTING` refusals.
 */
export function redisTrouble(
  problem: string,
  mayHaveRun: boolean,
  options?: { cause?: unknown },
): RedisQueueError {
  const error = new RedisQueueError(problem, mayHaveRun, options);
  return LASTING.test(problem) ? error : markFailure(error, "transient");
}

/**
 * Turns a batch's error into one for a read in that batch. A read has no effect, even if it ran.
 */
export function forRead(error: unknown): unknown {
  if (!(error instanceof RedisQueueError && error.mayHaveRun)) return error;
  const problem = error.message.slice(0, -MAY_HAVE_RUN_SUFFIX.length);
  return new RedisQueueError(problem, false, { cause: error.cause });
}
