import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, inject, onTestFinished, test } from "vitest";
import { VERSION } from "../../src/api/version.ts";
import { ROOT } from "../docs/support/markdown.ts";
import { optional } from "../support/requirements.ts";
import { manifest, readmeExample, SPECIFIERS } from "./support/programs.ts";
import { createProject, install, node, npm, outputOf, writeFiles } from "./support/project.ts";

const project = inject("project");
const isClone = optional("git", existsSync(join(ROOT, ".git")), "run the tests in a git clone");

function expectReadmeExampleOnWasm(folder) {
  writeFiles(folder, { "readme.js": readmeExample() });
  expect(node(folder, "readme.js")).toMatch(/WASM instances: [1-9]/);
}

test("the tarball runs the README's first example on WASM", () => {
  expectReadmeExampleOnWasm(project);
});

test.skipIf(!isClone)("so does the last commit, from a git URL", { timeout: 600_000 }, () => {
  const folder = createProject();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  install(folder, `git+${pathToFileURL(ROOT)}`);
  expectReadmeExampleOnWasm(folder);
});

// The build shortens internal names, and must leave those that other libraries pass in.
test("a queue lists its entries with an inspect function that comes among the options, as chai's does", () => {
  writeFiles(project, {
    "inspect.js": `
      import { Heap } from "wasm-pqueue";
      const options = { inspect: (value) => JSON.stringify(value) };
      console.log(Heap.fromItems([7])[Symbol.for("nodejs.util.inspect.custom")](2, options));`,
  });
  expect(node(project, "inspect.js").trim()).toBe("Heap(1) [[7,7]]");
});

test("installing the tarball warns of nothing", () => {
  const folder = createProject();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const flags = ["--prefer-offline", "--no-audit", "--no-fund"];
  const output = outputOf(folder, "npm", ["install", ...flags, inject("tarball")]);
  expect(output).toContain("added 2 packages");
  expect(output).not.toMatch(/warn.*(script|wasm-pqueue)/);
});

test.each(["--conditions=none", "--no-experimental-require-module"])(
  "a stack trace leads to the source, with %s",
  (flag) => {
    writeFiles(project, {
      "trace.cjs": `
        try {
          new (require("wasm-pqueue").Heap)({ size: 1 });
        } catch (error) {
          console.log(error.stack);
        }`,
    });
    const [, line] = node(project, flag, "--enable-source-maps", "trace.cjs").match(
      /src.api.errors\.ts:(\d+)/,
    );
    const source = readFileSync(join(ROOT, "src/api/errors.ts"), "utf8").split("\n");
    expect(source[line - 1]).toContain("Unknown option");
  },
);

test("the loader is all that comes with it", () => {
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter(Boolean)).toEqual([
    "node_modules/@assemblyscript/loader",
    "node_modules/wasm-pqueue",
  ]);
  expect(readdirSync(join(project, "node_modules/wasm-pqueue")).sort()).toEqual([
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "package.json",
  ]);
});

test.each(SPECIFIERS)("import and require give one copy of %s", (specifier) => {
  writeFiles(project, {
    "both.cjs": `
      const required = require("${specifier}");
      import("${specifier}").then((imported) => {
        const same = (name) => required[name] === imported[name];
        console.log(JSON.stringify(Object.keys(imported).map(same)));
      });`,
  });
  expect(new Set(JSON.parse(node(project, "both.cjs")))).toEqual(new Set([true]));
});

test("the entry points share one copy of the core", () => {
  writeFiles(project, {
    "one-core.js": `
      import { QueueFullError } from "wasm-pqueue";
      import { SharedQueue } from "wasm-pqueue/shared";
      try {
        new SharedQueue({ maxSize: 1 }).pushMany([1, 2], [1, 2]);
      } catch (error) {
        console.log(error instanceof QueueFullError);
      }`,
  });
  expect(node(project, "one-core.js")).toBe("true\n");
});

test("the source and the installed command have the version of package.json", () => {
  expect(VERSION).toBe(manifest.version);
  expect(npm(project, "exec", "--no", "--", "wasm-pqueue", "--version")).toContain(VERSION);
});

test("the lock file names no registry", () => {
  expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
