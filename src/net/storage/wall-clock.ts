/** Two readings differ by less than this unless the system's clock was set. */
const STEP_MS = 100;

/**
 * Translates between `performance.now()`, which times delays and leases, and the Unix time in
 * files.
 */
export class WallClock {
  /** One reading serves every entry, so that equal times stay equal. */
  private unixAtZero = Date.now() - performance.now();

  /** Adds a millisecond, since `Date.now()` is rounded down and no entry may fall due early. */
  toUnix(time: number): number {
    return Math.ceil(this.unixAtZero + time) + 1;
  }

  fromUnix(unixMs: number): number {
    return unixMs - this.unixAtZero;
  }

  /** Gives whether the clock has been set, which makes every stored time wrong. */
  follow(): boolean {
    const unixAtZero = Date.now() - performance.now();
    if (Math.abs(unixAtZero - this.unixAtZero) < STEP_MS) return false;
    this.unixAtZero = unixAtZero;
    return true;
  }
}
