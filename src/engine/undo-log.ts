/**
 * Makes several steps all or nothing, where a comparator may throw between them. A single push or
 * pop needs none of this, since it compares before it writes.
 */
export class UndoLog {
  /** What undoes each step so far, while steps are being recorded. */
  steps: (() => void)[] | undefined = undefined;
  /** Tells one recording from the next. */
  run = 0;
}

export function atomically<Result>(log: UndoLog | undefined, work: () => Result): Result {
  if (log === undefined || log.steps !== undefined) return work();
  const steps: (() => void)[] = [];
  log.steps = steps;
  log.run++;
  try {
    return work();
  } catch (error) {
    for (const undo of steps.reverse()) undo();
    throw error;
  } finally {
    log.steps = undefined;
  }
}
