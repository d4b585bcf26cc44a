// One set of declarations serves `import` and `require`. They are CommonJS ones (.d.cts), because
// an ES module may import those under every TypeScript setting, and the reverse does not hold.

import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { ENTRIES } from "./entries.ts";
import { type Files, withScratch } from "./files.ts";
import { runTool } from "./run-tool.ts";

const DOC_COMMENT = /\/\*\*(?:(?!\*\/)[\s\S])*\*\//.source;
const HIDDEN_MEMBER = new RegExp(
  `(?:${DOC_COMMENT}\\s*)?\\b(private|protected) (static )?(?:abstract |readonly |get )*(\\w+).*;$`,
  "gm",
);
const NAMED_IMPORT = /^import (?:type )?\{(.*)\} from (".*");\r?\n/gm;
const RELATIVE_PATH = /"(\.\.?\/[^"]*)\.ts"/g;

/** Keeps only the names of internal members, so that a user's subclass cannot reuse one unawares. */
function hideMembers(text: string): string {
  return text.replace(HIDDEN_MEMBER, (_all, access: string, modifier = "", name: string) => {
    if (name === "constructor") return `${access} constructor();`;
    return `${access} ${modifier}${name}${access === "protected" ? ": never" : ""};`;
  });
}

function dropUnusedImports(text: string): string {
  const code = text.replace(NAMED_IMPORT, "").replace(new RegExp(DOC_COMMENT, "g"), "");
  const words = new Set(code.match(/\w+/g));
  return text.replace(NAMED_IMPORT, (_all, list: string, path: string) => {
    const names = list.split(",").map((name) => name.trim().replace(/^type /, ""));
    const used = names.filter((name) => words.has(name.replace(/.* as /, "")));
    return used.length > 0 ? `import type { ${used.join(", ")} } from ${path};\n` : "";
  });
}

/** Adds the declarations of the module `source`, and of those that they lead to. */
function collect(folder: string, source: string, files: Files): void {
  const path = `types/${source}.d.cts`;
  if (files.has(path)) return;
  const text = dropUnusedImports(hideMembers(readFileSync(join(folder, `${source}.d.ts`), "utf8")));
  files.set(path, text.replace(RELATIVE_PATH, '"$1.cjs"'));
  for (const [, imported] of text.matchAll(RELATIVE_PATH)) {
    collect(folder, posix.join(posix.dirname(source), imported), files);
  }
}

export function buildTypes(): Promise<Files> {
  return withScratch(async (folder) => {
    await runTool("typescript/bin/tsc", ["--project", "tsconfig.build.json", "--outDir", folder]);
    const files: Files = new Map();
    for (const [name, source] of Object.entries(ENTRIES)) {
      collect(folder, source, files);
      const forward = `export * from "./types/${source}.cjs";\n`;
      files.set(`${name}.d.ts`, forward).set(`${name}.d.cts`, forward);
    }
    return files;
  });
}
