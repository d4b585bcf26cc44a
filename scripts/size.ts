// Prints what the built package costs a page in bytes, and a process at start-up.

import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { median } from "../bench/results.ts";
import { BINARY } from "../src/engine/wasm/binary.generated.ts";
import { bundleImporting } from "./user-bundle.ts";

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

function printRow(label: string, value: string): void {
  console.log(`  ${label.padEnd(32)}${value}`);
}

function kilobytes(text: string): string {
  return `${(gzipSync(text, { level: 9 }).length / 1000).toFixed(1)} kB`;
}

function timeStartUp(): number[] {
  const args = ["--input-type=module", "--eval", START_UP];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

console.log("Minified and gzipped, with the WASM and its loader");
for (const names of IMPORTS) printRow(`import ${names}`, kilobytes(await bundleImporting(names)));
printRow("the embedded WASM alone", kilobytes(BINARY));

console.log(`Start-up on Node ${process.versions.node}, median of ${PROCESSES} processes`);
const runs = Array.from({ length: PROCESSES }, timeStartUp);
for (const [step, label] of ["import", "first queue, push and pop"].entries()) {
  printRow(label, `${median(runs.map((run) => run[step])).toFixed(1)} ms`);
}
