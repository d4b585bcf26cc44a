import { LONGEST_TIMER_MS } from "../../waiting/timer.ts";

/**
 * The time-out is counted in slices, so that a stall of this process, however long, uses up only
 * one.
 */
const SLICES = 4;

/**
 * Calls `onSilence` once a peer has had `waitMs`, and then `timeoutMs` in which this process could
 * have heard it. Gives a function that cancels that.
 */
export function startWatchdog(
  waitMs: number,
  timeoutMs: number,
  onSilence: () => void,
): () => void {
  const sliceMs = Math.ceil(timeoutMs / SLICES);
  let slicesLeft = SLICES;
  let lastRead: NodeJS.Immediate | undefined;
  const onSlice = (): void => {
    if (--slicesLeft > 0) timer = setTimeout(onSlice, sliceMs);
    else lastRead = setImmediate(onSilence);
  };
  let timer = setTimeout(onSlice, Math.min(waitMs + sliceMs, LONGEST_TIMER_MS));
  return () => {
    clearTimeout(timer);
    clearImmediate(lastRead);
  };
}
