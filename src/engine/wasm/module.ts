// The build for workerd replaces this file.

import { BUCKET_BINARY, SELECTION_BINARY, TREE_BINARY } from "./embedded.ts";

type Compile = () => WebAssembly.Module;

export const treeModule: Compile = /* @__PURE__ */ onFirstUse(TREE_BINARY);
export const bucketModule: Compile = /* @__PURE__ */ onFirstUse(BUCKET_BINARY);
export const selectionModule: Compile = /* @__PURE__ */ onFirstUse(SELECTION_BINARY);

/** Hexadecimal gzips a third smaller than base64, because repeated bytes stay repeated hex. */
export function onFirstUse(hex: string): Compile {
  let module: WebAssembly.Module | undefined;
  return () => {
    if (module !== undefined) return module;
    const bytes = new Uint8Array(hex.length / 2);
    for (let index = 0; index < bytes.length; index++) {
      bytes[index] = Number.parseInt(hex.slice(2 * index, 2 * index + 2), 16);
    }
    module = new WebAssembly.Module(bytes);
    return module;
  };
}
