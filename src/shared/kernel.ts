import type { KeyType, Replace } from "../engine/wasm/abi.ts";
import { compileBinary } from "../engine/wasm/compile.ts";
import type { Flag, IndexedKernel } from "../engine/wasm/kernel.ts";
import type { Outcome } from "./abi.ts";
import { BINARY } from "./binary.generated.ts";

/** The exports of assembly/shared.ts. */
export interface SharedKernel extends IndexedKernel {
  lockedWriteU32(id: number, score: number, replace: Replace): Outcome;
  lockedWriteF64(id: number, score: number, replace: Replace): Outcome;
  lockedWriteI64(id: number, score: bigint, replace: Replace): Outcome;
  lockedFind(type: KeyType, id: number, remove: Flag): Outcome;
  lockedFirst(type: KeyType, remove: Flag): number;
  lockedSize(): number;
  lastFirstOutcome(): Outcome;
  lastScoreU32(): number;
  lastScoreF64(): number;
  lastScoreI64(): bigint;
  tryLock(): Flag;
  unlock(): void;
}

let compiled: WebAssembly.Module | undefined;

/** The shared kernel, compiled on a thread's first use. */
export function sharedModule(): WebAssembly.Module {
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
