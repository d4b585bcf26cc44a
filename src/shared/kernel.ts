import type { KernelSource } from "../engine/wasm/arena.ts";
import { compileBinary } from "../engine/wasm/compile.ts";
import type { Flag } from "../engine/wasm/kernel.ts";
import { load } from "../engine/wasm/load.ts";
import type { Outcome, Replace } from "./abi.ts";
import { BINARY } from "./binary.generated.ts";

/** The exports of assembly/shared.ts. Those named `held` are for the lock's holder. */
export interface SharedKernel {
  lockedWrite(item: number, key: number, odd: number, replace: Replace): Outcome;
  lockedFind(item: number, remove: Flag): Outcome;
  lockedFirst(remove: Flag): number;
  lockedSize(): number;
  heldBytes(maxSize: number): number;
  heldInit(maxSize: number, seed: number): void;
  heldSize(): number;
  heldWrite(item: number, key: number, odd: number, replace: Replace): Outcome;
  heldFind(item: number, remove: Flag): Flag;
  heldFirst(remove: Flag): number;
  heldNext(slot: number): number;
  heldItem(slot: number): number;
  heldClear(): void;
  lastFirstOutcome(): Outcome;
  lastKey(): number;
  lastOdd(): number;
  tryLock(): Flag;
  unlock(): void;
}

export const SHARED: KernelSource<SharedKernel> = { compile: sharedModule, link: load };

let compiled: WebAssembly.Module | undefined;

/** The shared kernel, compiled on a thread's first use. */
function sharedModule(): WebAssembly.Module {
  try {
    compiled ??= compileBinary(BINARY);
  } catch (cause) {
    throw new Error(
      "SharedQueue needs WebAssembly with SIMD and threads, which cannot start here. " +
        "A Content-Security-Policy must allow 'wasm-unsafe-eval'",
      { cause },
    );
  }
  return compiled;
}
