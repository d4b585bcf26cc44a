/**
 * Makes several steps all or nothing, where a comparator may throw between them. A single step
 * needs none of this, since it undoes itself if its comparator throws.
 */
export interface UndoLog {
  /** What undoes the steps so far, while they are being recorded. */
  undoSteps: (() => void)[] | undefined;
}

export function atomically<Result>(log: UndoLog, work: () => Result): Result {
  if (log.undoSteps !== undefined) return work();
  const steps: (() => void)[] = [];
  log.undoSteps = steps;
  try {
    return work();
  } catch (error) {
    while (steps.length > 0) steps.pop()?.();
    throw error;
  } finally {
    log.undoSteps = undefined;
    // An engine remembers the list, which must not keep old scores alive.
    steps.length = 0;
  }
}
