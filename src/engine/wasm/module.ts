// Each module is compiled on first use. The build for workerd replaces this file.

import { BINARY } from "./binary.generated.ts";
import { BINARY as BUCKET_BINARY } from "./buckets.generated.ts";
import { compileBinary } from "./compile.ts";
import { BINARY as SELECTION_BINARY } from "./selection.generated.ts";

let tree: WebAssembly.Module | undefined;
let buckets: WebAssembly.Module | undefined;
let selection: WebAssembly.Module | undefined;

export function treeModule(): WebAssembly.Module {
  tree ??= compileBinary(BINARY);
  return tree;
}

export function bucketModule(): WebAssembly.Module {
  buckets ??= compileBinary(BUCKET_BINARY);
  return buckets;
}

export function selectionModule(): WebAssembly.Module {
  selection ??= compileBinary(SELECTION_BINARY);
  return selection;
}
