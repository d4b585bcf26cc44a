import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { binaryPath, COMPLETE } from "./build-kernels.ts";
import { toCommonJs } from "./common-js.ts";
import { ENTRIES, ON_PUBLIC_API } from "./entries.ts";
import type { Files } from "./files.ts";
import { shortNames } from "./internal-names.ts";
import { linkMaps, tidy, tidyMap, withInlineMap } from "./tidy.ts";

const FOR_PAGES = ["index", "async", "shared"];
const LOADER_NOTICE = `/*! wasm-pqueue, MIT licence. Includes @assemblyscript/loader, copyright the
 * AssemblyScript authors, Apache License 2.0: see THIRD-PARTY-NOTICES.txt beside this file. */`;

/** workerd refuses to compile WASM at run time, but importing a .wasm file gives a compiled module. */
const importKernels: Plugin = {
  name: "import-kernels",
  setup(bundler): void {
    bundler.onLoad({ filter: /engine[\\/]wasm[\\/]module\.ts$/ }, () => ({
      contents: `import kernels from "./kernels.wasm";
        export const treeModule = () => kernels, bucketModule = treeModule, selectionModule = treeModule;`,
    }));
    bundler.onResolve({ filter: /\.wasm$/ }, ({ path }) => ({ path, external: true }));
  },
};

async function bundle(options: BuildOptions): Promise<Files> {
  const { outputFiles } = await build({
    outdir: "dist",
    bundle: true,
    format: "esm",
    platform: "neutral",
    packages: "external",
    target: "es2022",
    sourcemap: "external",
    // Inlines constants, which the hot paths need.
    minifySyntax: true,
    // The loader's notice stays inside its function.
    legalComments: "inline",
    // Only the tests use kernels with assertions.
    dropLabels: ["ASSERTION_BUILD"],
    ...options,
    write: false,
  });
  const files = outputFiles.map(({ path, text }): [string, string] => [basename(path), text]);
  const isMinified = options.minifyWhitespace === true;
  return new Map(
    files.map(([name, text]) => [
      name,
      name.endsWith(".map") ? tidyMap(text) : tidy(text, isMinified),
    ]),
  );
}

/** The other entry points import the core through these, so that no class exists twice. */
const CORE: Record<string, string> = { index: ENTRIES.index, internal: "internal/index" };
const EMBEDDED: Record<string, string> = { embedded: "engine/wasm/embedded" };

/** Leaves out these modules of src/, and imports each from its own file in dist/. */
function linkTo(modules: Record<string, string>): Plugin {
  return {
    name: "link",
    setup(bundler): void {
      bundler.onResolve({ filter: /\.ts$/ }, ({ path, resolveDir }) => {
        const file = relative("src", join(resolveDir, path));
        const name = Object.keys(modules).find((each) => join(`${modules[each]}.ts`) === file);
        return name === undefined ? undefined : { path: `./${name}.js`, external: true };
      });
    },
  };
}

/**
 * Builds the entry points and the command in two groups: the core with shortened names, and the rest
 * with full ones. Code that the entry points of a group share goes into chunks.
 */
async function bundleEntries(shortening: BuildOptions): Promise<Files> {
  const sources = Object.entries({ ...ENTRIES, ...CORE, cli: "cli/main" });
  const together = (onPublicApi: boolean): BuildOptions => ({
    entryPoints: sources
      .filter(([, source]) => ON_PUBLIC_API.test(source) === onPublicApi)
      .map(([out, source]) => ({ out, in: `src/${source}.ts` })),
    splitting: true,
    platform: "node",
  });
  return new Map([
    ...(await bundle({ entryPoints: { embedded: `src/${EMBEDDED.embedded}.ts` } })),
    ...(await bundle({ ...together(false), ...shortening, plugins: [linkTo(EMBEDDED)] })),
    ...(await bundle({ ...together(true), plugins: [linkTo(CORE)] })),
  ]);
}

async function bundleForWorkerd(shortening: BuildOptions): Promise<Files> {
  const files = await bundle({
    entryPoints: { workerd: "src/index.ts" },
    ...shortening,
    plugins: [importKernels, linkTo(EMBEDDED)],
  });
  return files.set("kernels.wasm", readFileSync(binaryPath(COMPLETE)));
}

/** One file, for a page with no bundler to copy. */
function bundleForScriptTag(entries: Files): Promise<Files> {
  const readEntries: Plugin = {
    name: "read-entries",
    setup(bundler): void {
      const namespace = "dist";
      bundler.onResolve({ filter: /^\.\// }, ({ path }) => ({ path: basename(path), namespace }));
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: withInlineMap(entries, path),
        resolveDir: ".",
      }));
    },
  };
  return bundle({
    stdin: { contents: FOR_PAGES.map((name) => `export * from "./${name}.js";`).join("\n") },
    entryNames: "browser",
    minifyWhitespace: true,
    banner: { js: LOADER_NOTICE },
    plugins: [readEntries],
  });
}

export async function buildBundles(): Promise<Files> {
  const shortening = await shortNames();
  const [entries, workerd] = await Promise.all([
    bundleEntries(shortening),
    bundleForWorkerd(shortening),
  ]);
  const parts = [entries, workerd, await bundleForScriptTag(entries), await toCommonJs(entries)];
  return linkMaps(new Map(parts.flatMap((files) => [...files])));
}
