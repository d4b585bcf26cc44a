/**
 * Index arithmetic for a heap in which the keys of one node's children fill one cache line: 16
 * children at 32 bits, 8 at 64. The root is the last slot of the first line, so no position is 0.
 */
export class Shape {
  @inline static arity<K>(): u32 {
    return 64 / sizeof<K>();
  }

  @inline static root<K>(): u32 {
    return Shape.arity<K>() - 1;
  }

  @inline static firstChild<K>(position: u32): u32 {
    return (position - Shape.root<K>() + 1) * Shape.arity<K>();
  }

  @inline static parent<K>(position: u32): u32 {
    return position / Shape.arity<K>() + Shape.root<K>() - 1;
  }

  /** Slots for `capacity` entries, in whole lines at either width. */
  @inline static slots(capacity: u32): u32 {
    return (capacity + 31) & ~15;
  }
}
