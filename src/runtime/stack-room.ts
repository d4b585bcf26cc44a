export const enum Frames {
  /** Firefox may skip a `catch` or a `finally` that is nearer to the end of the stack. */
  ToUnwind = 100,
  /** Some 50 kB, since V8 wants 40 kB free to compile a function at its first call. */
  ToFinish = 800,
}

/**
 * Overflows the stack now, if the caller is close to its end. Work that cannot stop halfway calls this
 * first. It can take microseconds, which is too long for a push, a pop or a peek.
 */
export function needStackRoom(frames: number = Frames.ToFinish): number {
  // The sum keeps it from being a tail call.
  return frames && needStackRoom(frames - 1) + 1;
}
