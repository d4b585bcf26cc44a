import { needStackRoom } from "../../runtime/stack-room.ts";
import { Size } from "./abi.ts";
import type { KernelSource } from "./kernel.ts";

const PAGE = 65536;

export function pagesFor(bytes: number): number {
  return Math.ceil((bytes + Size.Overread) / PAGE);
}

/** A memory, views of it, and the kernels that have been instantiated over it. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  private readonly kernels: Map<object, unknown> = new Map();
  // Growth detaches these, so never keep one across a call that may allocate.
  bytes!: Uint8Array;
  i32!: Int32Array;
  f64!: Float64Array;
  i64!: BigInt64Array;

  constructor(memory: WebAssembly.Memory) {
    this.memory = memory;
    this.view();
  }

  kernelFrom<Exports>(source: KernelSource<Exports>): Exports {
    let kernel = this.kernels.get(source) as Exports | undefined;
    if (kernel === undefined) {
      kernel = source.link(source.compile(), this.memory);
      this.kernels.set(source, kernel);
    }
    return kernel;
  }

  /** Grows the memory, if need be, so that `end` is inside it. */
  cover(end: number): void {
    const missing = pagesFor(end) - this.bytes.length / PAGE;
    if (missing <= 0) return;
    needStackRoom();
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
