// Makes a queue's memory, and opens one that another thread made.
//
//   | control fields | the kernel's working space | the winner tree |

import { badArgument, describe } from "../api/errors.ts";
import { VERSION } from "../api/version.ts";
import { Address, TreeOption } from "../engine/wasm/abi.ts";
import { Arena, pagesFor } from "../engine/wasm/arena.ts";
import { treeOptions } from "../engine/wasm/tree-keys.ts";
import { randomSeed } from "../runtime/seed.ts";
import { Control } from "./abi.ts";
import { SHARED } from "./kernel.ts";
import type { SharedSettings } from "./options.ts";

declare const SCORE: unique symbol;

/** What another thread needs to reach a queue. Send it by `postMessage` or as `workerData`. */
export interface SharedQueueHandle<Score extends number | bigint = number> {
  readonly memory: WebAssembly.Memory;
  /** The package version, on which the memory's layout depends. */
  readonly version: string;
  /** Only carries the type to `attach`. */
  readonly [SCORE]?: Score;
}

/** "wpqU". It must change whenever the layout does. */
const MAGIC = 0x55717077;
const MOST_PAGES = 65536;
/** A shared memory must state its limit before there is a kernel to ask for the exact size. */
const MOST_BYTES_PER_ENTRY = 54;

export function createArena(settings: SharedSettings): Arena {
  checkSharedMemory();
  const { maxSize, order, scoreType, lockTimeoutMs } = settings;
  const arena = allocate(maxSize);
  const { i32, f64 } = arena;
  arena
    .kernelFrom(SHARED)
    .heldInit(maxSize, treeOptions(scoreType, order) | TreeOption.U32Items, randomSeed());
  i32[Control.MaxSize >> 2] = maxSize;
  i32[Control.ScoreType >> 2] = scoreType;
  i32[Control.MinFirst >> 2] = order === "min" ? 1 : 0;
  i32[Control.LockTimeoutMs >> 2] = lockTimeoutMs;
  f64[Control.Created >> 3] = Date.now();
  i32[Control.Magic >> 2] = MAGIC;
  return arena;
}

/** Writes nothing to the memory. */
export function openArena(handle: unknown): Arena {
  checkSharedMemory();
  const { memory, version } = (handle ?? {}) as Partial<SharedQueueHandle>;
  if (!isQueueMemory(memory) || typeof version !== "string") {
    const allowed = "the handle of a SharedQueue, sent by postMessage or as workerData";
    throw badArgument("handle", handle, allowed);
  }
  if (version !== VERSION) {
    throw new RangeError(
      `handle must come from wasm-pqueue ${VERSION}, but is from ${describe(version)}`,
    );
  }
  return new Arena(memory);
}

export function readSettings({ i32 }: Arena): SharedSettings {
  return {
    maxSize: i32[Control.MaxSize >> 2],
    order: i32[Control.MinFirst >> 2] ? "min" : "max",
    scoreType: i32[Control.ScoreType >> 2],
    lockTimeoutMs: i32[Control.LockTimeoutMs >> 2],
  };
}

function allocate(maxSize: number): Arena {
  SHARED.compile();
  const pages = pagesFor(Address.Regions + maxSize * MOST_BYTES_PER_ENTRY) + 4;
  try {
    const limits = { initial: 1, maximum: Math.min(pages, MOST_PAGES), shared: true };
    const arena = new Arena(new WebAssembly.Memory(limits));
    arena.cover(
      Address.Regions + (arena.kernelFrom(SHARED).treeBytes(maxSize, TreeOption.U32Items) >>> 0),
    );
    return arena;
  } catch (cause) {
    throw new RangeError(`No shared memory is left for a queue with maxSize ${maxSize}`, { cause });
  }
}

function isQueueMemory(memory: unknown): memory is WebAssembly.Memory {
  return (
    memory instanceof WebAssembly.Memory &&
    !(memory.buffer instanceof ArrayBuffer) &&
    new Int32Array(memory.buffer)[Control.Magic >> 2] === MAGIC
  );
}

function checkSharedMemory(): void {
  if (typeof SharedArrayBuffer !== "undefined") return;
  throw new Error(
    "SharedQueue needs a cross-origin isolated page. Serve it over HTTPS or from localhost with " +
      'the headers "Cross-Origin-Opener-Policy: same-origin" and ' +
      '"Cross-Origin-Embedder-Policy: require-corp"',
  );
}
