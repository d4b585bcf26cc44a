import { instantiateSync } from "@assemblyscript/loader";

export function load<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  // The loader's own `exports` wrap each function in a closure, which costs time on every call.
  return instantiateSync(module, { env: { memory } }).instance.exports as Exports;
}
