// A CommonJS build, for tools that cannot `require` an ES module, such as Jest. Node does not use it:
// the `module-sync` condition gives `require` the ES modules, so that a program has only one copy.

import { transform } from "esbuild";
import type { Files } from "./files.ts";
import { withInlineMap } from "./tidy.ts";

const OWN_MODULE = /require\("(\.\/[\w-]+)\.js"\)/g;

/** A .cjs file, and its map, for each ES module but the command. */
export async function toCommonJs(modules: Files): Promise<Files> {
  const files: Files = new Map();
  for (const name of modules.keys()) {
    if (!name.endsWith(".js") || name === "cli.js") continue;
    const { code, map } = await transform(withInlineMap(modules, name), {
      format: "cjs",
      platform: "node",
      sourcemap: "external",
      banner: '"use strict";',
    });
    const linked = code.replace(OWN_MODULE, 'require("$1.cjs")');
    const path = name.replace(/js$/, "cjs");
    files.set(path, linked).set(`${path}.map`, map);
  }
  return files;
}
