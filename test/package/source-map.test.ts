import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { ROOT } from "../docs/support/markdown.ts";
import { node, writeFiles } from "./support/project.ts";

const project = inject("project");
const read = (name) => readFileSync(join(project, "node_modules/wasm-pqueue/dist", name), "utf8");
const [bundle, mapText] = [read("browser.js"), read("browser.js.map")];
const map = JSON.parse(mapText);

/** Runs a module beside copies of the bundle and its map, as on a site. */
function runOnSite(code) {
  const folder = join(project, "mapped-site");
  writeFiles(folder, {
    "browser.js": bundle,
    "browser.js.map": mapText,
    "main.js": `import * as all from "./browser.js";\n${code}`,
  });
  return node(folder, "--enable-source-maps", "main.js");
}

test.each([
  ["new all.Heap({ size: 1 })", "Unknown option"],
  ["new all.AsyncQueue({ maxSize: 0 }).push(1, 1)", "new QueueFullError"],
  ["const q = new all.SharedQueue({ maxSize: 1 }); q.close(); q.push(1)", "new QueueClosedError"],
])("the stack of %s leads to the source's line and column", (code, text) => {
  const stack = runOnSite(`try { ${code} } catch (error) { console.log(error.stack); }`);
  expect(stack).not.toContain("browser.js");
  const [, path, line, column] = stack.match(/(src[\\/].*\.ts):(\d+):(\d+)/);
  const lines = readFileSync(join(ROOT, path), "utf8").split("\n");
  expect(lines[Number(line) - 1].slice(Number(column) - 1)).toMatch(/^new \w*Error/);
  expect(lines[Number(line) - 1]).toContain(text);
});

test("each new error, to the end of the bundle, maps to its place in the embedded source", () => {
  const lookup = new SourceMap(map);
  const found = bundle.split("\n").flatMap((text, line) =>
    Array.from(text.matchAll(/\bnew \w*Error\(/g), ({ 0: code, index }) => {
      const entry = lookup.findEntry(line, index);
      const source = map.sourcesContent[map.sources.indexOf(entry.originalSource)];
      const original = source.split("\n")[entry.originalLine].slice(entry.originalColumn);
      return { code, original, isExact: entry.generatedColumn === index };
    }),
  );
  expect(found.length).toBeGreaterThan(20);
  expect(
    found.filter(({ code, original, isExact }) => !isExact || !original.startsWith(code)),
  ).toEqual([]);
});

test("the map names no path outside the package", () => {
  const isOurs = /^\.\.\/src\//;
  expect(map.sources.filter((path) => !isOurs.test(path))).toEqual([]);
});

test("the bundle's classes have their own names", () => {
  const output = runOnSite(`
    const classes = Object.entries(all).filter(([, value]) => typeof value === "function");
    console.log(JSON.stringify(classes.map(([key, { name }]) => [key, name])));`);
  const names = JSON.parse(output);
  expect(names).toContainEqual(["Heap", "Heap"]);
  expect(names.filter(([key, name]) => key !== name)).toEqual([]);
});
