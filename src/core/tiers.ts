// Which engine a queue begins on, and when it moves. Results never depend on it.

import { type EngineName, Tier } from "../engine/engine.ts";
import { hasTriedWasm, startWasm } from "../engine/wasm/home.ts";
import type { Settings } from "./settings.ts";

/** A queue begins in JS, where it is cheap to make and drop. It moves to WASM */
export const enum Move {
  /** once it needs room for more entries than this, */
  MostInJs = 2048,
  /** or has had this many more writes than it has entries (mere filling is as cheap in JS) */
  BusyWrites = 192,
  /** and holds this many. With fewer, the work costs less than a call into WASM. */
  LeastInWasm = 16,
  /** One that reserves more than this is meant to last, and begins there. */
  MostReserved = 512,
}

/** By tier, whether its code has been run once. */
const isWarm: boolean[] = [];

/**
 * The first move to a tier would be one long call, so its work is spread over three. This takes one
 * of the two steps before the move, and gives whether there was one left.
 */
export function warmUp(tier: Tier, rehearse: () => void): boolean {
  if (!hasTriedWasm()) return startWasm() === undefined;
  if (isWarm[tier] || startWasm() !== undefined) return false;
  isWarm[tier] = true;
  rehearse();
  return true;
}

/** Whether a new queue puts off the choice of its engine. */
export function beginsUndecided<Item, Score>(settings: Settings<Item, Score>): boolean {
  const { engine, capacity } = settings;
  return engine === "auto" && capacity <= Move.MostReserved;
}

/** `onWasm`, if that is wanted and can start. */
export function chooseTier(wanted: EngineName | "auto", onWasm: Tier): Tier {
  if (wanted === "js") return Tier.Js;
  const failure = startWasm();
  if (failure === undefined) return onWasm;
  if (wanted === "auto") return Tier.Js;
  throw new Error(`engine is "wasm", but WASM cannot start here: ${failure.cause}`, failure);
}
