/** A smaller Map is rehashed so often that its deleted keys do little harm. */
const LARGE = 4096;
/** The same for the map of newcomers, where the keys that come and go are known to gather. */
const LARGE_FOR_RECENT = 128;
/** How many times larger than its recent keys the settled Map is, when they join it. */
const RATIO = 32;

/**
 * A `Map` that stays fast when the same keys keep coming and going. V8 leaves a deleted key in its
 * hash chain until the next rehash, so in a large Map the look-up of such a key grows with the Map.
 * After a deletion, newcomers therefore wait in a smaller map of this same kind. They settle so
 * seldom that a key does it only a few dozen times between two rehashes.
 */
export class SteadyMap<Key, Value> {
  private settled: Map<Key, Value> = new Map();
  private recent: SteadyMap<Key, Value> | undefined = undefined;
  private readonly large: number;

  constructor(large: number = LARGE) {
    this.large = large;
  }

  get(key: Key): Value | undefined {
    return this.recent?.get(key) ?? this.settled.get(key);
  }

  /** The key must be absent. */
  add(key: Key, value: Value): void {
    const { recent } = this;
    if (recent === undefined) {
      this.settle(value, key);
      return;
    }
    recent.add(key, value);
    if (recent.settled.size * RATIO < this.settled.size) return;
    for (let tier: typeof this.recent = recent; tier !== undefined; tier = tier.recent) {
      tier.settled.forEach(this.settle, this);
    }
    this.recent = undefined;
  }

  delete(key: Key): boolean {
    if (this.recent?.delete(key)) return true;
    if (!this.settled.delete(key)) return false;
    if (this.settled.size > this.large) this.recent ??= new SteadyMap(LARGE_FOR_RECENT);
    return true;
  }

  clone(): SteadyMap<Key, Value> {
    const copy = new SteadyMap<Key, Value>(this.large);
    copy.settled = new Map(this.settled);
    copy.recent = this.recent?.clone();
    return copy;
  }

  private settle(value: Value, key: Key): void {
    try {
      this.settled.set(key, value);
    } catch {
      // V8 counts deleted keys against its size limit. A copy has none.
      this.settled = new Map(this.settled).set(key, value);
    }
  }
}
