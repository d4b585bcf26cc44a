import { lengthenedDoubles } from "../../lengthened.ts";
import { Desk } from "./abi.ts";
import { newArena, startWasm } from "./home.ts";
import type { DeskKernel } from "./kernel.ts";
import { DESK } from "./kernels.ts";

const enum Entries {
  /** Enough to repay starting WASM. */
  AtFirst = 8192,
  /** A few heaps' worth, so that where every draft fails, few heaps pay for one. */
  AfterFailure = 512,
}

/** Filled in once. V8 then compiles its properties into their users, as it would constants. */
const desk = {} as DeskKernel & { leaves: Float64Array };
let holder: DeskTree | undefined;
/** How many more entries have to want the desk before it opens. */
let entriesLeft: number = Entries.AtFirst;

export function isDeskOpen(): boolean {
  return entriesLeft <= 0 && desk.leaves !== undefined;
}

/** Closes it to new drafts for a while, after one that cost more than it saved. */
export function shunDesk(): void {
  entriesLeft = Math.max(entriesLeft, 0) + Entries.AfterFailure;
}

/** Counts entries that would have been faster on the desk, and opens it once they are many. */
export function wantDesk(entries: number): void {
  if (entriesLeft <= 0) return;
  entriesLeft -= entries;
  if (entriesLeft > 0 || isDeskOpen() || startWasm() !== undefined) return;
  try {
    const arena = newArena(Desk.End, DESK);
    const leaves = arena.f64.subarray(Desk.Keys / 8 + Desk.Slots);
    Object.assign(desk, arena.kernelFrom(DESK), { leaves });
  } catch {
    // The runtime has no more memories to give. The results are the same without it.
  }
}

/**
 * The JS side of assembly/desk.ts: one heap's finite keys. There is one desk, and the tree that began
 * last holds it. The one before keeps a copy of its keys, and can do nothing but give them.
 *
 * It refers to no item, so the desk keeps none alive.
 */
export class DeskTree {
  /** The next slot. */
  used = 0;
  /** The slot at which appending has to stop. */
  limit = 0;
  /** The first of the played entries' slots, or -1 if there is none on the desk. */
  first = -1;
  private played = 0;
  /** Counted in place of the size, so that a push has one count to keep. */
  private taken = 0;
  private keys: number[] | undefined = undefined;

  get size(): number {
    return this.used - this.taken;
  }

  /** Takes the desk if it has not begun. Gives whether it has a next slot there. */
  claim(): boolean {
    if (this.used === 0) {
      holder?.vacateDesk();
      holder = this;
    }
    return holder === this && this.used < Desk.Slots;
  }

  append(key: number): void {
    desk.leaves[this.used++] = key;
  }

  /** Whether `first` names an entry, which `take` may take. */
  hasFirst(): boolean {
    if (this.played !== this.used) this.play();
    return this.first >= 0;
  }

  take(): number {
    const { first } = this;
    const next = desk.deskVacate(first, this.used);
    this.first = ++this.taken === this.used ? -1 : next;
    return first;
  }

  keyAt(slot: number): number {
    return (this.keys ?? desk.leaves)[slot];
  }

  clear(): void {
    // Empty first, so that leaving the desk copies no keys.
    this.taken = this.used;
    if (holder === this) this.vacateDesk();
    this.keys = undefined;
    this.used = this.taken = this.played = this.limit = 0;
  }

  private play(): void {
    this.first = desk.deskPlay(this.played, this.used);
    this.played = this.used;
  }

  private vacateDesk(): void {
    const { used } = this;
    const keys = this.size > 0 ? lengthenedDoubles([], used) : undefined;
    for (let slot = 0; keys && slot < used; slot++) keys[slot] = desk.leaves[slot];
    desk.deskClear(used);
    // Only after the last call, so that a full stack leaves this tree as it was.
    this.keys = keys;
    this.played = this.limit = used;
    this.first = -1;
    holder = undefined;
  }
}
