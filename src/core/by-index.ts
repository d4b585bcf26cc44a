interface Reading {
  readonly isUnchanged: () => boolean;
  readonly values: ArrayLike<unknown>;
}

interface Indexable {
  readonly size: number;
  watch(): () => boolean;
}

/** Weak, so that it keeps no dropped queue alive. It goes when the turn ends, with any removed items. */
let readings: WeakMap<Indexable, Reading> | undefined;

/**
 * One of the first values of a queue. `readFirst` gives at least so many, and is asked for ever
 * more, so that a loop over all indices costs little more than one sort.
 */
export function valueAt(
  core: Indexable,
  index: number,
  readFirst: (count: number) => ArrayLike<unknown>,
): unknown {
  if (index >= core.size) return undefined;
  if (readings === undefined) {
    readings = new WeakMap();
    Promise.resolve().then(() => (readings = undefined));
  }
  let reading = readings.get(core);
  if (!reading?.isUnchanged() || index >= reading.values.length) {
    const values = readFirst(Math.min(1 + 16 * index, core.size));
    reading = { isUnchanged: core.watch(), values };
    readings.set(core, reading);
  }
  return reading.values[index];
}
