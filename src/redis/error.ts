/** Redis could not be reached, did not answer in time, or refused a call. */
export class RedisQueueError extends Error {
  override readonly name = "RedisQueueError";

  /**
   * `false` if the call certainly changed nothing, so that repeating it is safe. `true` if it was
   * sent and its answer was lost: it took effect once or not at all.
   */
  readonly mayHaveRun: boolean;

  constructor(problem: string, mayHaveRun: boolean, options?: { cause?: unknown }) {
    super(mayHaveRun ? `${problem}; the call may have taken effect` : problem, options);
    this.mayHaveRun = mayHaveRun;
  }
}
