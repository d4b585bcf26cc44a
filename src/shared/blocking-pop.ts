import type { Entry } from "../core/types.ts";
import { Control } from "./abi.ts";
import type { LockedHeap } from "./locked-heap.ts";
import { canBlock } from "./thread.ts";

/** Pops, and puts the thread to sleep for as long as there is nothing to pop. */
export function popBlocking<Score>(
  heap: LockedHeap<Score>,
  timeoutMs: number,
): Entry<number, Score> | undefined {
  if (!canBlock()) {
    throw new Error("popWait blocks, which a browser's main thread may not do. Use popAsync");
  }
  let deadline: number | undefined;
  for (;;) {
    const answer = heap.popOrPrepareToWait();
    if (typeof answer !== "number") return answer === "closed" ? undefined : answer;
    const now = performance.now();
    deadline ??= now + timeoutMs;
    if (now >= deadline) return undefined;
    // A thread that dies with the lock wakes nobody, so check the lock now and then.
    const sleepMs = Math.min(deadline - now, heap.settings.lockTimeoutMs);
    Atomics.wait(heap.arena.i32, Control.Signal >> 2, answer, sleepMs);
  }
}
