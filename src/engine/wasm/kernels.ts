import type { KernelSource } from "./arena.ts";
import type { BucketKernel, SelectionKernel, TreeKernel } from "./kernel.ts";
import { bucketModule, selectionModule, treeModule } from "./module.ts";

export const TREE: KernelSource<TreeKernel> = { compile: treeModule };

export const BUCKETS: KernelSource<BucketKernel> = {
  compile: bucketModule,
  setUp: (kernel) => kernel.bucketPrepare(),
};

export const SELECTION: KernelSource<SelectionKernel> = { compile: selectionModule };
