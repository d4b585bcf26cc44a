import type { KernelSource } from "./arena.ts";
import type { BucketKernel, DeskKernel, SelectionKernel, TreeKernel } from "./kernel.ts";
import { load } from "./load.ts";
import { bucketModule, deskModule, selectionModule, treeModule } from "./module.ts";

export const TREE: KernelSource<TreeKernel> = {
  compile: treeModule,
  link: (module, memory) => instantiate("winner-tree", module, memory),
};

export const BUCKETS: KernelSource<BucketKernel> = {
  compile: bucketModule,
  link(module, memory): BucketKernel {
    const kernel = instantiate<BucketKernel>("bucket-heap", module, memory);
    kernel.bucketPrepare();
    return kernel;
  },
};

export const DESK: KernelSource<DeskKernel> = {
  compile: deskModule,
  link(module, memory): DeskKernel {
    const kernel = instantiate<DeskKernel & { deskPrepare(): void }>("desk", module, memory);
    kernel.deskPrepare();
    return kernel;
  },
};

export const SELECTION: KernelSource<SelectionKernel> = { compile: selectionModule, link: load };

/** Without the loader, which would be a tenth of what `PriorityQueue` or `Heap` adds to a bundle. */
function instantiate<Exports>(
  name: string,
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
): Exports {
  // Only the assertion build calls this.
  function abort(_message: number, _file: number, line: number): never {
    throw new Error(`abort in ${name}, line ${line}`);
  }
  return new WebAssembly.Instance(module, { env: { memory, abort } }).exports as Exports;
}
