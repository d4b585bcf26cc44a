import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** One JS text of a file beside this one. The browser platform refuses any import from Node. */
export async function bundle(file, format = "esm") {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(file, import.meta.url))],
    bundle: true,
    write: false,
    platform: "browser",
    format,
    globalName: format === "iife" ? "bundled" : undefined,
  });
  return outputFiles[0].text;
}
