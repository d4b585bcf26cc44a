import { printable } from "../net/wire/printable.ts";

/** Tells the operator something, on stderr. */
export function log(...lines: string[]): void {
  process.stderr.write(`wasm-pqueue: ${lines.map(printable).join("\n")}\n`);
}
