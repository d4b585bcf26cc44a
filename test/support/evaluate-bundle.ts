import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/**
 * Bundles a module, which may import from "./src", with a copy of the library of its own, and gives
 * its exports. It sees `globals` in place of the real ones.
 */
export function evaluateBundle(contents, globals = {}) {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL("../..", import.meta.url)) },
    bundle: true,
    format: "iife",
    globalName: "bundle",
    target: "es2022",
    write: false,
  });
  const body = `${outputFiles[0].text}; return bundle;`;
  return new Function(...Object.keys(globals), body)(...Object.values(globals));
}
