/** Tells the operator something, on stderr. */
export function log(text: string): void {
  process.stderr.write(`wasm-pqueue: ${text}\n`);
}
