import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, inject, test } from "vitest";
import { bundleImporting } from "../../scripts/user-bundle.ts";
import { BINARY } from "../../src/engine/wasm/binary.generated.ts";
import { ROOT } from "../docs/support/markdown.ts";
import { SPECIFIERS } from "./support/programs.ts";
import { node, writeFiles } from "./support/project.ts";

const CLASSES = [
  "AddressableHeap",
  "Heap",
  "PriorityQueue",
  "DoubleEndedHeap",
  "DoubleEndedQueue",
  "TwinHeap",
  "TopN",
  "MedianHeap",
  "QuantileHeap",
];

async function classesKept(names) {
  const code = await bundleImporting(names, { minify: false });
  return CLASSES.filter((name) => new RegExp(`\\b${name} = class\\b`).test(code));
}

test("unused classes shake out", async () => {
  expect(await classesKept("*")).toEqual(CLASSES);
  expect(await classesKept("{ Heap, PriorityQueue }")).toEqual(["Heap", "PriorityQueue"]);
  expect(await classesKept("{ Heap }")).toEqual(["Heap"]);
});

test("Heap and PriorityQueue come to at most 33,000 bytes, gzipped", async () => {
  const code = await bundleImporting("{ Heap, PriorityQueue }");
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(33_000);
});

test("PriorityQueue alone comes to at most 24,000 bytes, gzipped", async () => {
  const code = await bundleImporting("{ PriorityQueue }");
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(24_000);
});

test("importing only an error class leaves the WASM out", async () => {
  const wasmStart = BINARY.slice(0, 16);
  expect(await bundleImporting("{ Heap }")).toContain(wasmStart);
  expect(await bundleImporting("{ QueueFullError }")).not.toContain(wasmStart);
});

test("the loader and its licence notice are only in the bundles that use it", async () => {
  const [code, notice] = ["Operation requires compiling with", "Apache License"];
  const without = await bundleImporting("{ Heap, PriorityQueue }");
  expect(without).not.toContain(code);
  expect(without).not.toContain(notice);
  const withLoader = await bundleImporting("{ topN }");
  expect(withLoader).toContain(code);
  expect(withLoader).toContain(notice);
});

test("the core imports only itself", async () => {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/index.ts"],
    bundle: true,
    packages: "external",
    metafile: true,
    write: false,
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
  const outside = imports.filter(
    ({ path }) => !/^src\/(?!async|remote|net|redis|cli|shared)/.test(path),
  );
  // esbuild lists a relative import that it dropped as unused under its unresolved path.
  const paths = outside.map(({ path }) => path).filter((path) => !path.startsWith("."));
  expect(Object.keys(metafile.inputs)).toContain("src/engine/wasm/loader.generated.ts");
  expect(paths).toEqual([]);
});

test("nothing is compiled for small queues, and each kernel only once", () => {
  const project = inject("project");
  writeFiles(project, {
    "lazy.js": `
      const used = [];
      globalThis.WebAssembly = new Proxy(WebAssembly, {
        get: (target, name) => (used.push(name), target[name]),
      });
      let compiled = 0;
      WebAssembly.Module = new Proxy(WebAssembly.Module, {
        construct: (target, args) => (compiled++, new target(...args)),
      });
      used.length = 0;
      for (const specifier of ${JSON.stringify(SPECIFIERS)}) await import(specifier);
      const { Heap, PriorityQueue } = await import("wasm-pqueue");
      new Heap({ engine: "js" }).push(1);
      new Heap().push(1);
      new PriorityQueue().push(1);
      const usedEarly = [...used];
      for (const Queue of [Heap, PriorityQueue, Heap, PriorityQueue]) new Queue({ engine: "wasm", capacity: 5000 });
      console.log(JSON.stringify({ usedEarly, compiled }));`,
  });
  expect(JSON.parse(node(project, "lazy.js"))).toEqual({ usedEarly: [], compiled: 2 });
});
