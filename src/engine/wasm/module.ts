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
    // This runs before V8 has optimised it, so it takes four bytes a step. The build pads to that.
    const words = new DataView(new ArrayBuffer(hex.length / 2));
    for (let at = 0; at < hex.length; at += 8) {
      words.setUint32(at / 2, Number.parseInt(hex.slice(at, at + 8), 16));
    }
    module = new WebAssembly.Module(words.buffer);
    return module;
  };
}
