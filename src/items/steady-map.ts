/** A smaller Map is rehashed so often that its deleted keys do no harm. */
const LARGE = 4096;
const RECENT_LIMIT = 256;

/**
 * A `Map` to ids that stays fast when one key keeps coming and going. V8 leaves a deleted key in
 * its hash chain until the next rehash, so in a large Map such a key's look-up grows to hundreds
 * of microseconds. While keys both come and go, newcomers therefore wait in a small Map first.
 */
export class SteadyMap<Key> {
  private settled: Map<Key, number>;
  private recent: Map<Key, number> | undefined;

  constructor(source?: SteadyMap<Key>) {
    this.settled = new Map(source?.settled);
    this.recent = source?.recent && new Map(source.recent);
  }

  get(key: Key): number | undefined {
    return this.recent?.get(key) ?? this.settled.get(key);
  }

  delete(key: Key): void {
    if (!this.recent?.delete(key)) this.settled.delete(key);
  }

  add(key: Key, id: number, followsRemoval: boolean): void {
    if (!followsRemoval || this.settled.size < LARGE) {
      this.settle(key, id);
      return;
    }
    this.recent ??= new Map();
    if (this.recent.set(key, id).size < RECENT_LIMIT) return;
    for (const [waiting, itsId] of this.recent) this.settle(waiting, itsId);
    this.recent = undefined;
  }

  private settle(key: Key, id: number): void {
    try {
      this.settled.set(key, id);
    } catch {
      // V8 counts deleted keys against its size limit. A copy has none.
      this.settled = new Map(this.settled).set(key, id);
    }
  }
}
