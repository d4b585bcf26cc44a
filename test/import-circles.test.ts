import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./docs/support/markdown.ts";

// Read from the text, since a bundler drops the imports of types.
const importsOf = (file) =>
  Array.from(
    readFileSync(file, "utf8").matchAll(/\b(?:from|import)\s*\(?"(\.[^"]*\.ts)"/g),
    ([, path]) => join(dirname(file), path),
  );

function filesOf(folderName) {
  const folder = join(ROOT, "src", folderName);
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(folder, name));
}

/** The shortest chain of imports that leads from the file back to it, if any does. */
function circleThrough(start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) {
      if (next === start) return [...chain, next].map((each) => relative(ROOT, each)).join(" > ");
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

test.each(["queues", "async", "waiting", "remote", "net", "redis"])(
  "no file of src/%s is in a circle of imports, even of types",
  (name) => {
    const files = filesOf(name);
    expect(files.flatMap(importsOf)).not.toEqual([]);
    expect(files.map(circleThrough).filter(Boolean)).toEqual([]);
  },
);

test.each([
  ["items", ["core", "queues"]],
  ["engine", ["core", "queues"]],
  ["core", ["queues"]],
  ["shared", ["queues"]],
  ["net/wire", ["net/client", "net/server", "net/storage"]],
  ["net/client", ["net/server", "net/storage"]],
  ["net/storage", ["net/client", "net/server"]],
])("src/%s imports nothing from %j, even types", (name, above) => {
  const imports = filesOf(name).flatMap(importsOf);
  const isAbove = (path) => above.some((folder) => path.startsWith(join(ROOT, "src", folder)));
  expect(imports).not.toEqual([]);
  expect(imports.filter(isAbove)).toEqual([]);
});
