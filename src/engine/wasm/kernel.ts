// The kernels of the main entry point: what each exports, and how it is instantiated.

import type { Flag } from "../engine.ts";
import type { Outcome } from "../write-rule.ts";
import type { KeyType, Take, TreeOption } from "./abi.ts";
import { evaluateLoader } from "./embedded.ts";
import { bucketModule, selectionModule, treeModule } from "./module.ts";

/** How to get one of the kernels. */
export interface KernelSource<Exports> {
  compile(): WebAssembly.Module;
  /** Makes it ready for use over a memory. */
  link(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports;
}

type KernelImports = {
  memory: WebAssembly.Memory;
  abort?(message: number, file: number, line: number): never;
};

/** The exports of assembly/exports/tree.ts. `region` is the address of a queue's state. */
export interface TreeKernel {
  treeBytes(capacity: number, options: TreeOption): number;
  treeInit(region: number, capacity: number, options: TreeOption, seed: number): void;
  treeClear(region: number): void;
  treeAdd(region: number, score: number, room: number, tieBreak: number): number;
  treeWrite(region: number, id: number, value: number, how: number): Outcome;
  treeFind(region: number, id: number, remove: Flag): Flag;
  treeFirst(region: number, take: Take): number;
  treeRestore(region: number, score: number, tag: number): void;
  treeNext(region: number, restart: Flag): number;
}

/** The exports of assembly/exports/bucket.ts. */
export interface BucketKernel {
  bucketPrepare(): void;
  flipStaged(bytes: number, low: number, high: number): void;
  bucketBytes(type: KeyType, capacity: number): number;
  bucketInit(region: number, type: KeyType, capacity: number, lifo: Flag, seed: number): void;
  bucketGrow(region: number, capacity: number): void;
  bucketSettle(region: number, front: number, buffered: number, isPopping: Flag): number;
  bucketPushStaged(region: number, front: number, count: number): number;
  bucketPopStaged(region: number, front: number, count: number): number;
  bucketRead(region: number, front: number, restart: Flag): number;
}

/** The exports of assembly/exports/selection.ts. */
export interface SelectionKernel {
  selectionBytes(type: KeyType, limit: number): number;
  selectionInit(region: number, type: KeyType, limit: number, seed: number): void;
  selectionFeed(
    region: number,
    count: number,
    first: number,
    low: number,
    high: number,
    isF32: Flag,
  ): number;
  selectionFinish(region: number): number;
}

export const TREE: KernelSource<TreeKernel> = { compile: treeModule, link: instantiate };

export const BUCKETS: KernelSource<BucketKernel> = {
  compile: bucketModule,
  link(module, memory): BucketKernel {
    const kernel = instantiate<BucketKernel>(module, memory);
    kernel.bucketPrepare();
    return kernel;
  },
};

export const SELECTION: KernelSource<SelectionKernel> = { compile: selectionModule, link: load };

/** `null` where the loader cannot run. */
let instantiateSync: ReturnType<typeof evaluateLoader> | null | undefined;

/** Through `@assemblyscript/loader`, which is evaluated at the first call. */
export function load<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  try {
    if (instantiateSync === undefined) instantiateSync = evaluateLoader();
  } catch {
    // It needs a TextDecoder, and an `Object` that is not frozen. Our kernels need neither.
    instantiateSync = null;
  }
  if (!instantiateSync) return instantiate(module, memory);
  // The loader's own `exports` wrap each function in a closure, which costs time on every call.
  return instantiateSync(module, { env: { memory } }).instance.exports as Exports;
}

/** Without the loader, which would be a tenth of what `PriorityQueue` or `Heap` adds to a bundle. */
function instantiate<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  const env: KernelImports = { memory };
  // biome-ignore lint/suspicious/noConfusingLabels: the build drops what has this label
  ASSERTION_BUILD: env.abort = (_message, _file, line) => {
    throw new Error(`A kernel's assertion failed on line ${line}`);
  };
  return new WebAssembly.Instance(module, { env }).exports as Exports;
}
