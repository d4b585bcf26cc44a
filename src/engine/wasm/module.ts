// The build for workerd replaces this file.

import { BINARY } from "./binary.generated.ts";
import { BINARY as BUCKET_BINARY } from "./buckets.generated.ts";
import { BINARY as SELECTION_BINARY } from "./selection.generated.ts";

type Compile = () => WebAssembly.Module;

export const treeModule: Compile = /* @__PURE__ */ onFirstUse(() => BINARY);
export const bucketModule: Compile = /* @__PURE__ */ onFirstUse(() => BUCKET_BINARY);
export const selectionModule: Compile = /* @__PURE__ */ onFirstUse(() => SELECTION_BINARY);

/**
 * The build moves the binaries to the end of the file, so none can be read while it loads. They are
 * in hexadecimal, which gzips a third smaller than base64, because it keeps repeated bytes alike.
 */
export function onFirstUse(hex: () => string): Compile {
  let module: WebAssembly.Module | undefined;
  return () => {
    if (module !== undefined) return module;
    const text = hex();
    const bytes = new Uint8Array(text.length / 2);
    for (let index = 0; index < bytes.length; index++) {
      bytes[index] = Number.parseInt(text.slice(2 * index, 2 * index + 2), 16);
    }
    module = new WebAssembly.Module(bytes);
    return module;
  };
}
