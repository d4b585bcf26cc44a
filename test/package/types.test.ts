import { existsSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import ts from "typescript5";
import { expect, inject, test } from "vitest";
import { ENTRIES } from "../../scripts/entries.ts";
import { ROOT } from "../docs/support/markdown.ts";
import { node, writeFiles } from "./support/project.ts";

const project = inject("project");
const installed = join(project, "node_modules/wasm-pqueue");
const tool = (script, ...args) => node(project, join(ROOT, "node_modules", script), ...args);

const USAGE = `
  import { PriorityQueue } from "wasm-pqueue";
  import { AsyncQueue } from "wasm-pqueue/async";
  import { connect, type RemoteQueue } from "wasm-pqueue/net";
  import { RedisQueue } from "wasm-pqueue/redis";
  import { SharedQueue } from "wasm-pqueue/shared";

  export const jobs = new PriorityQueue<string>();
  export const job: string | undefined = jobs.pop();
  export const score: bigint | undefined = new PriorityQueue({ scores: "i64" }).peekScore();
  export const id: number | undefined = new SharedQueue({ maxSize: 8 }).pop();
  export const awaited: Promise<[string, number] | undefined> = new AsyncQueue<string>().popAsync();
  export const remote: Promise<RemoteQueue> = connect({ port: 1 });
  // @ts-expect-error: the items are strings
  jobs.push(1, 1);
  // @ts-expect-error: it needs a client
  new RedisQueue("jobs");`;

const ACROSS = `
  import type { PriorityQueue } from "wasm-pqueue";
  import { jobs } from "./required.cjs";
  export const same: PriorityQueue<string> = jobs;`;

test.each([
  ["node16", "node16", "typescript"],
  ["nodenext", "nodenext", "typescript"],
  ["preserve", "bundler", "typescript"],
  ["node16", "node16", "typescript50"],
  ["commonjs", "node", "typescript50"],
])(
  "the types hold for import and require with module %s, %s and %s",
  (module, moduleResolution, compiler) => {
    // No Node or Redis types are installed, and the package's own declarations are checked too.
    const compilerOptions = { module, moduleResolution, target: "es2022", strict: true, types: [] };
    writeFiles(project, {
      "typed/imported.mts": USAGE,
      "typed/required.cts": USAGE,
      "typed/across.mts": ACROSS,
      "typed/tsconfig.json": JSON.stringify({ compilerOptions }),
    });
    expect(tool(`${compiler}/bin/tsc`, "--project", "typed", "--noEmit")).toBe("");
  },
);

test("the engines' declarations stay out of the package", () => {
  const shipped = (folder) => existsSync(join(installed, "dist/types", folder));
  expect(["queues", "engine/wasm", "engine/js", "items", "cli"].filter(shipped)).toEqual([
    "queues",
  ]);
});

test.each(Object.keys(ENTRIES))("the types of %s declare the values that it exports", (name) => {
  const path = join(installed, `dist/${name}.d.cts`);
  const program = ts.createProgram([path], {
    module: ts.ModuleKind.Node16,
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const declared = checker.getTypeOfSymbol(
    checker.getSymbolAtLocation(program.getSourceFile(path)),
  );
  writeFiles(project, {
    "exports.js": `console.log(Object.keys(await import("./node_modules/wasm-pqueue/dist/${name}.js")).join());`,
  });
  const names = declared.getProperties().map((symbol) => symbol.name);
  expect(names.sort().join()).toBe(node(project, "exports.js").trim());
});

test("publint has nothing to say", async () => {
  const { messages } = await publint({ pkgDir: installed, pack: false, strict: true });
  expect(messages).toEqual([]);
});

test("arethetypeswrong finds no problem", () => {
  const report = tool("@arethetypeswrong/cli/dist/index.js", inject("tarball"));
  expect(report).toContain("No problems found");
});
