import { instantiateSync } from "@assemblyscript/loader";
import { Size } from "./abi.ts";
import type { IndexedKernel, Kernel } from "./kernel.ts";

const PAGE = 65536;

export function pagesFor(bytes: number): number {
  return Math.ceil((bytes + Size.Overread) / PAGE);
}

export function instantiate<Exports>(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
): Exports {
  // The loader's own `exports` wrap each function in a closure, which costs time on every call.
  return instantiateSync(module, { env: { memory } }).instance.exports as Exports;
}

/** A memory, the kernels instantiated over it, and views of it. */
export class Arena<Exports extends IndexedKernel = Kernel> {
  readonly kernel: Exports;
  readonly memory: WebAssembly.Memory;
  // Growth detaches these, so never keep one across a call that may allocate.
  bytes!: Uint8Array;
  i32!: Int32Array;
  f64!: Float64Array;
  i64!: BigInt64Array;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    this.memory = memory;
    this.kernel = instantiate(module, memory);
    this.view();
  }

  /** Grows the memory, if need be, so that `end` is inside it. */
  cover(end: number): void {
    const missing = pagesFor(end) - this.bytes.length / PAGE;
    if (missing <= 0) return;
    this.memory.grow(missing);
    this.view();
  }

  private view(): void {
    const { buffer } = this.memory;
    this.bytes = new Uint8Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.i64 = new BigInt64Array(buffer);
  }
}
