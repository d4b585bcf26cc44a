// The build for workerd replaces this file.

import { BINARY } from "./binary.generated.ts";
import { BINARY as BUCKET_BINARY } from "./buckets.generated.ts";
import { compileBinary } from "./compile.ts";
import { BINARY as DESK_BINARY } from "./desk.generated.ts";
import { BINARY as SELECTION_BINARY } from "./selection.generated.ts";

type Compile = () => WebAssembly.Module;

export const treeModule: Compile = /* @__PURE__ */ onFirstUse(() => BINARY);
export const bucketModule: Compile = /* @__PURE__ */ onFirstUse(() => BUCKET_BINARY);
export const deskModule: Compile = /* @__PURE__ */ onFirstUse(() => DESK_BINARY);
export const selectionModule: Compile = /* @__PURE__ */ onFirstUse(() => SELECTION_BINARY);

/** The build moves the binaries to the end of the file, so none can be read while it loads. */
function onFirstUse(binary: () => string): Compile {
  let module: WebAssembly.Module | undefined;
  return () => (module ??= compileBinary(binary()));
}
