// One set of declarations serves `import` and `require`. They are CommonJS ones (.d.cts), because
// an ES module may import those under every TypeScript setting, and the reverse does not hold.

import { isAbsolute, join } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { ENTRIES } from "./entries.ts";
import { type Files, withScratch } from "./files.ts";
import { inlineExports } from "./inline-exports.ts";
import { runTool } from "./run-tool.ts";

/** The module that declares `Symbol.dispose`, which every entry point needs. */
const GLOBALS = "api/dispose";

/** Of the declarations in `folder`, those that the entry points lead to. */
async function publicDeclarations(folder: string): Promise<Files> {
  const sources = [...Object.values(ENTRIES), GLOBALS];
  const bundle = await rollup({
    input: Object.fromEntries(sources.map((source) => [source, join(folder, `${source}.d.ts`)])),
    external: (path) => !path.startsWith(".") && !isAbsolute(path) && !path.startsWith(folder),
    treeshake: { moduleSideEffects: false },
    plugins: [dts()],
  });
  const { output } = await bundle.generate({
    preserveModules: true,
    preserveModulesRoot: folder,
    entryFileNames: ({ name }) => `types/${name.replace(/\.d$/, "")}.d.cts`,
  });
  return new Map(
    output.map((file) => [
      file.fileName,
      file.type === "chunk" ? inlineExports(file.code) : file.source,
    ]),
  );
}

export function buildTypes(): Promise<Files> {
  return withScratch(async (folder) => {
    await runTool("typescript/bin/tsc", ["--project", "tsconfig.build.json", "--outDir", folder]);
    const files = await publicDeclarations(folder);
    for (const [name, source] of Object.entries(ENTRIES)) {
      const forward = `import "./types/${GLOBALS}.cjs";\nexport * from "./types/${source}.cjs";\n`;
      files.set(`${name}.d.ts`, forward).set(`${name}.d.cts`, forward);
    }
    return files;
  });
}
