// One set of declarations serves `import` and `require`. They are CommonJS ones (.d.cts), because
// an ES module may import those under every TypeScript setting, and the reverse does not hold.

import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseDeclarations, type Statement } from "./declarations.ts";
import { ENTRIES } from "./entries.ts";
import { type Files, withScratch } from "./files.ts";
import { runTool } from "./run-tool.ts";

/** The module that declares `Symbol.dispose`, which every entry point needs. */
const GLOBALS = "api/dispose";

/** The statements in `folder` that the entry points lead to, by module. */
function reachableStatements(folder: string): [source: string, Statement[]][] {
  const modules = new Map<string, Statement[]>();
  const reached = new Set<Statement>();

  function reach(source: string, wanted: string | undefined): void {
    const statements =
      modules.get(source) ??
      parseDeclarations(readFileSync(join(folder, `${source}.d.ts`), "utf8"));
    modules.set(source, statements);
    for (const statement of statements) {
      const isWanted = !wanted || !statement.name || statement.name === wanted;
      if (!isWanted || reached.has(statement)) continue;
      reached.add(statement);
      for (const [name, path] of statement.uses) {
        reach(path ? posix.join(source, "..", path.replace(/\.ts$/, "")) : source, name);
      }
    }
  }

  for (const source of Object.values(ENTRIES)) reach(source, undefined);
  reach(GLOBALS, "global");
  return [...modules].map(([source, all]) => [source, all.filter((one) => reached.has(one))]);
}

export function buildTypes(): Promise<Files> {
  return withScratch(async (folder) => {
    await runTool("typescript/bin/tsc", ["--project", "tsconfig.build.json", "--outDir", folder]);
    const files: Files = new Map();
    for (const [source, statements] of reachableStatements(folder)) {
      const text = `${statements.map((statement) => statement.text).join("")}export {};\n`;
      files.set(`types/${source}.d.cts`, text.replace(/"(\.\.?\/[^"]*)\.ts"/g, '"$1.cjs"'));
    }
    for (const [name, source] of Object.entries(ENTRIES)) {
      const forward = `import "./types/${GLOBALS}.cjs";\nexport * from "./types/${source}.cjs";\n`;
      files.set(`${name}.d.ts`, forward).set(`${name}.d.cts`, forward);
    }
    return files;
  });
}
