import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { binaryPath, COMPLETE } from "./build-kernels.ts";
import { toCommonJs } from "./common-js.ts";
import { ENTRIES, ON_PUBLIC_API } from "./entries.ts";
import type { Files } from "./files.ts";
import { internalNames } from "./internal-names.ts";
import { linkMaps, tidy, tidyMap, withInlineMap } from "./tidy.ts";

const FOR_PAGES = ["index", "async", "shared"];
const LOADER_NOTICE = `/*! wasm-pqueue, MIT licence. Includes @assemblyscript/loader, copyright the
 * AssemblyScript authors, Apache License 2.0: see THIRD-PARTY-NOTICES.txt beside this file. */`;

/** workerd compiles no bytes at run time, but gives an imported .wasm as a compiled module. */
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
    mangleProps: internalNames(),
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

/** What the core's build offers to the other, which so never holds a second copy of a class. */
const LINKS: Record<string, string> = { index: ENTRIES.index, internal: "internal/index" };

const linkToCore: Plugin = {
  name: "link-to-core",
  setup(bundler): void {
    bundler.onResolve({ filter: /index\.ts$/ }, ({ path, resolveDir }) => {
      const file = relative("src", join(resolveDir, path));
      const name = Object.keys(LINKS).find((link) => join(`${LINKS[link]}.ts`) === file);
      return name === undefined ? undefined : { path: `./${name}.js`, external: true };
    });
  },
};

/** The entry points and the command. What those of one build have in common goes into chunks. */
async function bundleEntries(): Promise<Files> {
  const sources = Object.entries({ ...ENTRIES, ...LINKS, cli: "cli/main" });
  const together = (onPublicApi: boolean): BuildOptions => ({
    entryPoints: sources
      .filter(([, source]) => ON_PUBLIC_API.test(source) === onPublicApi)
      .map(([out, source]) => ({ out, in: `src/${source}.ts` })),
    splitting: true,
    platform: "node",
  });
  return new Map([
    ...(await bundle(together(false))),
    ...(await bundle({ ...together(true), mangleProps: undefined, plugins: [linkToCore] })),
  ]);
}

async function bundleForWorkerd(): Promise<Files> {
  const files = await bundle({
    entryPoints: { workerd: "src/index.ts" },
    plugins: [importKernels],
  });
  return files.set("kernels.wasm", readFileSync(binaryPath(COMPLETE)));
}

/** One file for a page with no bundler, which could not resolve the loader's name. */
async function bundleForScriptTag(entries: Files): Promise<Files> {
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
  const files = await bundle({
    stdin: { contents: FOR_PAGES.map((name) => `export * from "./${name}.js";`).join("\n") },
    entryNames: "browser",
    packages: "bundle",
    minifyWhitespace: true,
    mangleProps: undefined,
    banner: { js: LOADER_NOTICE },
    plugins: [readEntries],
  });
  // The loader's own package has no licence file; it is part of the compiler's project.
  const notices = ["NOTICE", "LICENSE"].map((name) =>
    readFileSync(`node_modules/assemblyscript/${name}`, "utf8"),
  );
  const preface = "browser.js includes @assemblyscript/loader, under these terms.\n";
  return files.set("THIRD-PARTY-NOTICES.txt", [preface, ...notices].join("\n"));
}

export async function buildBundles(): Promise<Files> {
  const [entries, workerd] = await Promise.all([bundleEntries(), bundleForWorkerd()]);
  const parts = [entries, workerd, await bundleForScriptTag(entries), await toCommonJs(entries)];
  return linkMaps(new Map(parts.flatMap((files) => [...files])));
}
