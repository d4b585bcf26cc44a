import { BINARY } from "./binary.generated.ts";
import { compileBinary } from "./compile.ts";

let compiled: WebAssembly.Module | undefined;

/** The kernels, compiled on first use. */
export function kernelModule(): WebAssembly.Module {
  compiled ??= compileBinary(BINARY);
  return compiled;
}
