// Babel's preset-env turns `**` into `Math.pow`, which throws for a bigint.

import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { transformFileSync } from "@babel/core";
import ts from "typescript5";
import { beforeAll, expect, inject, test } from "vitest";
import { ENTRIES } from "../../scripts/entries.ts";
import { listFiles } from "../../scripts/files.ts";
import { ROOT } from "../docs/support/markdown.ts";
import { exercise, outcomeOn } from "./support/programs.ts";
import { node, writeFiles } from "./support/project.ts";

const folder = join(inject("project"), "babel");
const dist = join(inject("project"), "node_modules/wasm-pqueue/dist");

beforeAll(() => {
  const options = { cwd: ROOT, presets: [["@babel/preset-env", { modules: false }]] };
  for (const name of readdirSync(dist)) {
    if (!name.endsWith(".js") || ["browser.js", "workerd.js", "cli.js"].includes(name)) continue;
    writeFiles(folder, { [name]: transformFileSync(join(dist, name), options).code });
  }
});

test.each(Object.keys(ENTRIES))("%s loads after preset-env", (name) => {
  const listExports = (path) => {
    writeFiles(folder, { "main.js": `console.log(Object.keys(await import("${path}")));` });
    return node(folder, "main.js");
  };
  const specifier = name === "index" ? "wasm-pqueue" : `wasm-pqueue/${name}`;
  expect(listExports(`./${name}.js`)).toBe(listExports(specifier));
});

test("queues run on WASM after preset-env", () => {
  writeFiles(folder, { "main.js": exercise("./index.js", "console.log") });
  expect(JSON.parse(node(folder, "main.js"))).toEqual(outcomeOn("wasm"));
});

test("no source file raises a bigint to a power", () => {
  const paths = listFiles(join(ROOT, "src")).map((name) => join(ROOT, "src", name));
  const program = ts.createProgram(paths, { target: ts.ScriptTarget.ES2022, types: [] });
  const checker = program.getTypeChecker();
  const operators = [
    ts.SyntaxKind.AsteriskAsteriskToken,
    ts.SyntaxKind.AsteriskAsteriskEqualsToken,
  ];
  const powers = [];
  function visit(each) {
    if (ts.isBinaryExpression(each) && operators.includes(each.operatorToken.kind))
      powers.push(each);
    each.forEachChild(visit);
  }
  for (const path of paths) visit(program.getSourceFile(path));
  const ofBigints = powers
    .filter((power) => checker.getTypeAtLocation(power).flags & ts.TypeFlags.BigIntLike)
    .map((power) => `${relative(ROOT, power.getSourceFile().fileName)}: ${power.getText()}`);
  expect(powers).not.toEqual([]);
  expect(ofBigints).toEqual([]);
});
