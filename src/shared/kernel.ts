import type { Flag } from "../engine/engine.ts";
import type { Take, TreeOption } from "../engine/wasm/abi.ts";
import { type KernelSource, load } from "../engine/wasm/kernel.ts";
import { onFirstUse } from "../engine/wasm/module.ts";
import type { Outcome } from "../engine/write-rule.ts";
import type { Refusal } from "./abi.ts";
import { BINARY } from "./binary.generated.ts";

/** The exports of assembly/shared.ts. Those named `held` are for the lock's holder. */
export interface SharedKernel {
  treeBytes(maxSize: number, options: TreeOption): number;
  lockedWrite(item: number, score: number, how: number): Outcome | Refusal;
  lockedFind(item: number, remove: Flag): Flag | Refusal;
  lockedFirst(take: Take): number;
  lockedSize(): number;
  heldInit(maxSize: number, options: TreeOption, seed: number): void;
  heldSize(): number;
  heldWrite(item: number, score: number, how: number): Outcome;
  heldFind(item: number, remove: Flag): Flag;
  heldFirst(take: Take): number;
  heldNext(restart: Flag): number;
  heldClear(): void;
  lastSize(): number;
  lastScore(): number;
  lastTag(): number;
  tryLock(): Flag;
  unlock(): void;
}

export const SHARED: KernelSource<SharedKernel> = { compile: sharedModule, link: load };

const compileOnce: () => WebAssembly.Module = /* @__PURE__ */ onFirstUse(BINARY);

function sharedModule(): WebAssembly.Module {
  try {
    return compileOnce();
  } catch (cause) {
    throw new Error(
      "SharedQueue needs WebAssembly with SIMD and threads, which cannot start here. " +
        "A Content-Security-Policy must allow 'wasm-unsafe-eval'",
      { cause },
    );
  }
}
