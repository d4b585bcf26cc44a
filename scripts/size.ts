// Prints how many bytes the built package adds to a bundle, and how long it takes to start.

import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { median } from "../bench/results.ts";
import { bundleImporting } from "./user-bundle.ts";

const PROCESSES = 21;
const IMPORTS = ["{ Heap }", "{ PriorityQueue }", "{ Heap, PriorityQueue }", "*"];
const START_UP = `
  const start = performance.now();
  const { Heap, PriorityQueue } = await import("wasm-pqueue");
  const imported = performance.now();
  new PriorityQueue().push(1);
  const pushed = performance.now();
  const queue = new { Heap, PriorityQueue }[process.argv[1]]();
  let slowest = 0;
  for (let item = 0; item < 2100; item++) {
    const before = performance.now();
    queue.push(item);
    slowest = Math.max(slowest, performance.now() - before);
  }
  if (queue.pop() !== 2099 || queue.engine !== "wasm") throw new Error("Wrong answer");
  console.log(JSON.stringify([imported - start, pushed - imported, slowest]));
`;

function printRow(label: string, value: string): void {
  console.log(`  ${label.padEnd(32)}${value}`);
}

function kilobytes(text: string): string {
  return `${(gzipSync(text, { level: 9 }).length / 1000).toFixed(1)} kB`;
}

function timeStartUp(name: string): number[] {
  const args = ["--input-type=module", "--eval", START_UP, name];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

console.log("Minified and gzipped, with the WASM");
for (const names of IMPORTS) printRow(`import ${names}`, kilobytes(await bundleImporting(names)));

console.log(`Start-up on Node ${process.versions.node}, median of ${PROCESSES} processes`);
const [heaps, queues] = ["Heap", "PriorityQueue"].map((name) =>
  Array.from({ length: PROCESSES }, () => timeStartUp(name)),
);
for (const [label, runs, step] of [
  ["import", heaps, 0],
  ["first queue and push", heaps, 1],
  ["starting WASM: PriorityQueue", queues, 2],
  ["starting WASM: Heap", heaps, 2],
] as const) {
  printRow(label, `${median(runs.map((run) => run[step])).toFixed(1)} ms`);
}
