// Places where a module may not do what it likes as it is evaluated.

import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, inject, test } from "vitest";
import { optional } from "../support/requirements.ts";
import { exercise, outcomeOn, SPECIFIERS, USE_LOADED_KERNELS } from "./support/programs.ts";
import { node, run, writeFiles } from "./support/project.ts";

const project = inject("project");
const runtimes = optional(
  "runtimes",
  process.env.PQ_RUNTIMES,
  "set PQ_RUNTIMES to a folder with Node installed as in .ci/run",
);
const NODES = [
  ["this Node", process.execPath],
  ...(runtimes ? [["Node 24", join(runtimes, "node_modules/node24/bin/node")]] : []),
];

const LOCK_DOWN = `require(${JSON.stringify(createRequire(import.meta.url).resolve("ses"))}); lockdown();`;

describe.each([
  ["--frozen-intrinsics", ["--frozen-intrinsics"]],
  ["SES", ["--require", "./lock-down.cjs"]],
  ["no TextDecoder", ["--require", "./no-decoder.cjs"]],
])("with %s", (_name, flags) => {
  function outputOf(code) {
    writeFiles(project, {
      "lock-down.cjs": LOCK_DOWN,
      "no-decoder.cjs": "delete globalThis.TextDecoder;",
      "restricted.js": code,
    });
    return JSON.parse(node(project, ...flags, "restricted.js"));
  }

  test("queues run on WASM", () => {
    expect(outputOf(exercise("wasm-pqueue", "console.log"))).toEqual(outcomeOn("wasm"));
  });

  test("so do topN and SharedQueue", () => {
    const code = `
      import { topN } from "wasm-pqueue";
      import { SharedQueue } from "wasm-pqueue/shared";
      console.log(JSON.stringify(${USE_LOADED_KERNELS}));`;
    expect(outputOf(code)).toEqual([4999, 2]);
  });

  test("every entry point loads, and every error class has its name", () => {
    const errors = outputOf(`
      const errors = [];
      for (const specifier of ${JSON.stringify(SPECIFIERS)}) {
        for (const [name, value] of Object.entries(await import(specifier))) {
          if (value.prototype instanceof Error) errors.push([name, new value("text").name]);
        }
      }
      console.log(JSON.stringify(errors));`);
    expect(errors).toContainEqual(["QueueFullError", "QueueFullError"]);
    expect(errors.filter(([exported, name]) => exported !== name)).toEqual([]);
  });
});

test("the loader is evaluated once, when a kernel first needs it", () => {
  writeFiles(project, {
    "loader.js": `
      let decoders = 0;
      globalThis.TextDecoder = class extends TextDecoder {
        constructor(...args) { super(...args); decoders++; }
      };
      const { Heap, PriorityQueue, topN } = await import("wasm-pqueue");
      const { SharedQueue } = await import("wasm-pqueue/shared");
      for (const Queue of [Heap, PriorityQueue]) new Queue({ engine: "wasm", capacity: 5000 });
      const before = decoders;
      ${USE_LOADED_KERNELS};
      console.log(JSON.stringify([before, decoders]));`,
  });
  expect(JSON.parse(node(project, "loader.js"))).toEqual([0, 1]);
});

describe.each(NODES)("a start-up snapshot of %s", (_name, program) => {
  test.each([
    ["require", 'const { Heap, PriorityQueue, topN } = require("wasm-pqueue");'],
    ["import", 'import { Heap, PriorityQueue, topN } from "wasm-pqueue";'],
  ])("builds with %s, keeps its queues, and gets WASM once restored", async (_how, load) => {
    const contents = `${load}
      const values = Array.from({ length: 5000 }, (_, index) => index);
      const queues = [Heap.fromItems(values), PriorityQueue.fromItems(values)];
      const highest = topN(values, 1);
      require("node:v8").startupSnapshot.setDeserializeMainFunction(() => {
        const engines = [new Heap().engine, new PriorityQueue({ engine: "wasm" }).engine];
        for (const queue of queues) queue.push(-1);
        console.log(JSON.stringify([engines, highest, queues.map((queue) => queue.pop())]));
      });`;
    const outfile = join(project, "snapshot.cjs");
    await build({
      stdin: { contents, resolveDir: project },
      bundle: true,
      platform: "node",
      outfile,
    });
    run(project, program, ["--snapshot-blob", "snapshot.blob", "--build-snapshot", outfile]);
    const output = run(project, program, ["--snapshot-blob", "snapshot.blob"]);
    expect(JSON.parse(output)).toEqual([["wasm", "wasm"], [4999], [4999, 4999]]);
  });
});
