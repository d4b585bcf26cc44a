import type { Arena } from "../engine/wasm/arena.ts";
import { Control, LockBit } from "./abi.ts";
import { LockTimeoutError } from "./errors.ts";
import { SHARED, type SharedKernel } from "./kernel.ts";
import { canBlock, spin } from "./thread.ts";

const LOCK = Control.Lock >> 2;
/**
 * The spin doubles between these lengths. Not touching the lock meanwhile keeps the holder's cache
 * warm.
 */
const SHORTEST_SPIN = 32;
const LONGEST_SPIN = 1024;

/**
 * Waits for the lock, which assembly/lock.ts takes and releases. The lock is never taken away from
 * its holder, so no thread can see what a terminated one left half done.
 */
export class Lock {
  private readonly kernel: SharedKernel;
  private readonly words: Int32Array;
  private readonly timeoutMs: number;

  constructor(arena: Arena, timeoutMs: number) {
    this.kernel = arena.kernelFrom(SHARED);
    this.words = arena.i32;
    this.timeoutMs = timeoutMs;
  }

  acquire(): void {
    while (this.kernel.tryLock() === 0) this.waitUntilFree();
  }

  release(): void {
    this.kernel.unlock();
  }

  /** Tells the waiters that the holder is alive, which restarts their clocks. */
  showProgress(): void {
    Atomics.add(this.words, LOCK, LockBit.Tick);
    Atomics.and(this.words, LOCK, ~LockBit.Stalled);
  }

  /** Returns once the lock was seen free. Another thread may still get there first. */
  waitUntilFree(): void {
    for (let steps = SHORTEST_SPIN; steps <= LONGEST_SPIN; steps *= 2) {
      spin(steps);
      if ((Atomics.load(this.words, LOCK) & LockBit.Held) === 0) return;
    }
    this.waitWhileHolderLives();
  }

  private waitWhileHolderLives(): void {
    const { words } = this;
    let lastTick: number | undefined;
    let deadline = 0;
    for (;;) {
      // Read the clock first, so that a pause of this thread is not mistaken for a stalled holder.
      const now = clock();
      const word = Atomics.load(words, LOCK);
      if ((word & LockBit.Held) === 0) return;
      if (word & LockBit.Stalled) throw new LockTimeoutError(this.timeoutMs);
      const tick = word & -LockBit.Tick;
      if (tick !== lastTick) {
        lastTick = tick;
        deadline = clock() + this.timeoutMs;
      } else if (now >= deadline) {
        if (this.mark(word, LockBit.Stalled)) this.wakeEveryone();
      } else if (!canBlock()) {
        spin(SHORTEST_SPIN);
      } else if (this.mark(word, LockBit.Contended)) {
        Atomics.wait(words, LOCK, word | LockBit.Contended, deadline - now);
      }
    }
  }

  /** Sets a bit, unless the lock has moved on from `word`. */
  private mark(word: number, bit: LockBit): boolean {
    return Atomics.compareExchange(this.words, LOCK, word, word | bit) === word;
  }

  private wakeEveryone(): void {
    Atomics.notify(this.words, LOCK);
    Atomics.notify(this.words, Control.Signal >> 2);
  }
}

/** An `AudioWorklet` has no `performance`. */
function clock(): number {
  return (globalThis.performance ?? Date).now();
}
