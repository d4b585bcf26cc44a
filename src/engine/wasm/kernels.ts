import type { KernelSource } from "./arena.ts";
import type { BucketKernel, SelectionKernel, TreeKernel } from "./kernel.ts";
import { load } from "./load.ts";
import { bucketModule, selectionModule, treeModule } from "./module.ts";

/** It goes without the loader, which is larger than it and would be a tenth of a `PriorityQueue`. */
export const TREE: KernelSource<TreeKernel> = {
  compile: treeModule,
  link: (module, memory) =>
    new WebAssembly.Instance(module, { env: { memory, abort } }).exports as never,
};

export const BUCKETS: KernelSource<BucketKernel> = {
  compile: bucketModule,
  link(module, memory): BucketKernel {
    const kernel = load<BucketKernel>(module, memory);
    kernel.bucketPrepare();
    return kernel;
  },
};

export const SELECTION: KernelSource<SelectionKernel> = { compile: selectionModule, link: load };

/** Only the assertion build calls this. */
function abort(_message: number, _file: number, line: number): never {
  throw new Error(`abort at line ${line} of winner-tree.ts`);
}
