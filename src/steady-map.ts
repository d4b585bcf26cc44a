/** A smaller Map is rehashed so often that its deleted keys do no harm. */
const LARGE = 4096;
const RECENT_LIMIT = 256;

/**
 * A `Map` that stays fast when one key keeps coming and going. V8 leaves a deleted key in its hash
 * chain until the next rehash, so in a large Map such a key's look-up grows to hundreds of
 * microseconds. After a deletion, newcomers therefore wait in a small Map first.
 */
export class SteadyMap<Key, Value> {
  private settled: Map<Key, Value>;
  private recent: Map<Key, Value> | undefined;

  constructor(source?: SteadyMap<Key, Value>) {
    this.settled = new Map(source?.settled);
    this.recent = source?.recent && new Map(source.recent);
  }

  get(key: Key): Value | undefined {
    return this.recent?.get(key) ?? this.settled.get(key);
  }

  set(key: Key, value: Value): void {
    const { recent } = this;
    if (recent === undefined || (!recent.has(key) && this.settled.has(key))) {
      this.settle(value, key);
    } else if (recent.set(key, value).size === RECENT_LIMIT) {
      recent.forEach(this.settle, this);
      this.recent = undefined;
    }
  }

  delete(key: Key): void {
    if (this.recent?.delete(key)) return;
    this.settled.delete(key);
    if (this.settled.size > LARGE) this.recent ??= new Map();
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
