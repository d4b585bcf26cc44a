// Each module is compiled on first use. The build for workerd replaces this file.

import { BINARY } from "./binary.generated.ts";
import { compileBinary } from "./compile.ts";
import { BINARY as SELECTION_BINARY } from "./selection.generated.ts";

let heaps: WebAssembly.Module | undefined;
let selection: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  heaps ??= compileBinary(BINARY);
  return heaps;
}

export function selectionModule(): WebAssembly.Module {
  selection ??= compileBinary(SELECTION_BINARY);
  return selection;
}
