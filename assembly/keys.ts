/** Operations on keys of type `K`: i32, f64 (never NaN) or i64. */
export class Keys {
  @inline static at<K>(array: usize, index: u32): K {
    return load<K>(array + index * sizeof<K>());
  }

  @inline static put<K>(array: usize, index: u32, key: K): void {
    store<K>(array + index * sizeof<K>(), key);
  }

  /** Copies a key and its id from one pair of arrays to another. */
  @inline static copyEntry<K>(
    keys: usize,
    ids: usize,
    from: u32,
    toKeys: usize,
    toIds: usize,
    to: u32,
  ): void {
    Keys.put<K>(toKeys, to, Keys.at<K>(keys, from));
    store<u32>(toIds + to * 4, load<u32>(ids + from * 4));
  }

  @inline static largest<K>(): K {
    if (isFloat<K>()) return <K>Infinity;
    return sizeof<K>() === 4 ? <K>i32.MAX_VALUE : <K>i64.MAX_VALUE;
  }

  /** The smallest key above `key`, which must not be the largest. */
  @inline static above<K>(key: K): K {
    if (!isFloat<K>()) return <K>(key + 1);
    const bits = reinterpret<i64>(<f64>key + 0);
    return <K>reinterpret<f64>(bits < 0 ? bits - 1 : bits + 1);
  }

  @inline static laneMin<K>(a: v128, b: v128): v128 {
    if (isFloat<K>()) return f64x2.pmin(a, b);
    if (sizeof<K>() === 4) return i32x4.min_s(a, b);
    return v128.bitselect(a, b, i64x2.lt_s(a, b));
  }

  /** The smallest lane, in every lane. */
  @inline static spreadMin<K>(lanes: v128): v128 {
    const halves = Keys.laneMin<K>(lanes, Keys.swapHalves(lanes));
    if (sizeof<K>() === 8) return halves;
    return Keys.laneMin<K>(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2));
  }

  /** One bit for every four bytes of a cache line, set where its key equals that of `wanted`. */
  @inline static lineMatches<K>(a: v128, b: v128, c: v128, d: v128, wanted: v128): u32 {
    return i8x16.bitmask(
      i8x16.narrow_i16x8_s(
        i16x8.narrow_i32x4_s(v128.eq<K>(a, wanted), v128.eq<K>(b, wanted)),
        i16x8.narrow_i32x4_s(v128.eq<K>(c, wanted), v128.eq<K>(d, wanted)),
      ),
    );
  }

  @inline static swapHalves(lanes: v128): v128 {
    return i32x4.shuffle(lanes, lanes, 2, 3, 0, 1);
  }

  /** One bit for each lane of a comparison. */
  @inline static bits<K>(matches: v128): u32 {
    return sizeof<K>() === 4 ? i32x4.bitmask(matches) : i64x2.bitmask(matches);
  }

  /** Adds one to each lane of `counts` where `matches` is set. */
  @inline static tally<K>(counts: v128, matches: v128): v128 {
    return sizeof<K>() === 4 ? i32x4.sub(counts, matches) : i64x2.sub(counts, matches);
  }
}
