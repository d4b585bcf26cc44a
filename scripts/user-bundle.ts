import { type BuildOptions, build } from "esbuild";

/** What a user's bundler makes of the built package, given `names` such as `{ Heap }` or `*`. */
export async function bundleImporting(names: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from "wasm-pqueue";`, resolveDir: "." },
    bundle: true,
    format: "esm",
    minify: true,
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}
