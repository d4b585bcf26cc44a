// A handle is a whole number above 0:
//
//   | how often the slot has been used | the slot | the slot's width in bits |
//
// A slot takes only the bits that it needs, so handles long stay small integers, which V8 does not
// box. A slot that has run out of counts goes on with serial numbers.

export const enum Handle {
  WidthBits = 5,
  /** Serial numbers take the upper half of the safe integers. */
  FirstSerial = 2 ** 52,
  /** No program lives to give more, and a heap that is restored here still has as many left. */
  Most = 3 * 2 ** 51,
}

export function slotIn(handle: number): number {
  // A shift takes only the low five bits of its count.
  return (handle >>> Handle.WidthBits) & ~(-1 << handle);
}

/** Whether a heap can have given this. */
export function isHandle(value: number): boolean {
  if (!Number.isInteger(value) || value > Handle.Most) return false;
  const width = 32 - Math.clz32(slotIn(value));
  return value >= Handle.FirstSerial || ((value & 31) === width && value >= 32 * 2 ** width);
}

/** The first place in a rising list whose handle is not below this one. */
export function placeOf(handles: Float64Array, handle: number): number {
  let [low, high] = [0, handles.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (handles[middle] < handle) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether it is an integer of eight bits, with a sign. */
export function isRank(value: unknown): boolean {
  return typeof value === "number" && (value << 24) >> 24 === value;
}
