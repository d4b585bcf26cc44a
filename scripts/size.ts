// Prints what the built package costs a page in bytes, and a process at start-up.

import { execFileSync } from "node:child_process";
import { bundleImporting, gzippedBytes } from "./user-bundle.ts";

const PROCESSES = 21;
const IMPORTS = ["{ Heap }", "{ PriorityQueue }", "{ Heap, PriorityQueue }", "*"];
const START_UP = `
  const start = performance.now();
  const { Heap } = await import("wasm-pqueue");
  const imported = performance.now();
  const heap = new Heap({ engine: "wasm" });
  heap.push(1);
  heap.pop();
  console.log(JSON.stringify([imported - start, performance.now() - imported]));
`;

function kilobytes(bytes: number): string {
  return `${(bytes / 1000).toFixed(1)} kB`;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function timeStartUp(): number[] {
  const args = ["--input-type=module", "--eval", START_UP];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

console.log("Minified and gzipped, with the WASM and its loader");
for (const names of IMPORTS) {
  const code = await bundleImporting(names);
  const binary = code.match(/0061736d[0-9a-f]+/)?.[0] ?? "";
  const [total, wasm] = [code, binary].map((text) => kilobytes(gzippedBytes(text)));
  console.log(`  ${`import ${names}`.padEnd(32)}${total}, of which WASM ${wasm}`);
}

console.log(`Start-up on Node ${process.versions.node}, median of ${PROCESSES} processes`);
const runs = Array.from({ length: PROCESSES }, timeStartUp);
for (const [step, label] of ["import", "first queue, push and pop"].entries()) {
  console.log(`  ${label.padEnd(32)}${median(runs.map((run) => run[step])).toFixed(1)} ms`);
}
