/** Holds each cell once, the earliest first. */
export interface EventQueue {
  /** Adds the cell, or replaces its time. */
  push(cell: number, time: number): unknown;
  peek(): number | undefined;
  /** Only wasm-pqueue has a choice of engines. */
  readonly engine?: "wasm" | "js";
}
