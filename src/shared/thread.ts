let mayBlock: boolean | undefined;
let idleCell: Int32Array | undefined;

/** Whether this thread may sleep in `Atomics.wait`. A browser's main thread may not. */
export function canBlock(): boolean {
  if (mayBlock === undefined) {
    try {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
      mayBlock = true;
    } catch {
      mayBlock = false;
    }
  }
  return mayBlock;
}

/** Passes a few nanoseconds a step, away from any cache line that another thread needs. */
export function spin(steps: number): void {
  idleCell ??= new Int32Array(1);
  // An atomic load is work that the optimiser cannot drop.
  for (let step = 0; step < steps; step++) Atomics.load(idleCell, 0);
}
