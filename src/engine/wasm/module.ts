// The build for workerd replaces this file.

import { BINARY } from "./binary.generated.ts";
import { BINARY as BUCKET_BINARY } from "./buckets.generated.ts";
import { BINARY as SELECTION_BINARY } from "./selection.generated.ts";

type Compile = () => WebAssembly.Module;

export const treeModule: Compile = /* @__PURE__ */ onFirstUse(() => BINARY);
export const bucketModule: Compile = /* @__PURE__ */ onFirstUse(() => BUCKET_BINARY);
export const selectionModule: Compile = /* @__PURE__ */ onFirstUse(() => SELECTION_BINARY);

/** The build moves the binaries to the end of the file, so none can be read while it loads. */
export function onFirstUse(base64: () => string): Compile {
  let module: WebAssembly.Module | undefined;
  return () => {
    if (module !== undefined) return module;
    const text = atob(base64());
    const bytes = new Uint8Array(text.length);
    // `Uint8Array.from` would add a millisecond to the pause of starting WASM.
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    module = new WebAssembly.Module(bytes);
    return module;
  };
}
