import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { binaryPath, COMPLETE } from "./build-kernels.ts";
import { ENTRIES } from "./entries.ts";
import type { Files } from "./files.ts";
import { internalNames } from "./internal-names.ts";

const LOADER_NOTICE = `/*! wasm-pqueue, MIT licence. Includes @assemblyscript/loader, copyright the
 * AssemblyScript authors, Apache License 2.0: see THIRD-PARTY-NOTICES.txt beside this file. */`;

/** These only fix the order of side effects. We have none, and users' bundlers warn about them. */
const BARE_CHUNK_IMPORT = /^import "\.\/chunk-\w+\.js";\n/gm;

/** An embedded kernel. Nothing reads one until the first queue is made. */
const BINARY_LINE = /^var BINARY\d* = .*\n/gm;

/** esbuild calls a class that mentions itself `_Name`, which would show as its `name`. */
function restoreClassNames(text: string): string {
  const renamed = new Set(Array.from(text.matchAll(/\bclass (_\w+)/g), (match) => match[1]));
  return text.replace(/\b_\w+/g, (word) => (renamed.has(word) ? word.slice(1) : word));
}

/** At the end of its file a kernel is out of a reader's way, and gzips better than amid code. */
function tidy(text: string): string {
  const binaries = text.match(BINARY_LINE) ?? [];
  const code = text.replace(BARE_CHUNK_IMPORT, "").replace(BINARY_LINE, "");
  return restoreClassNames(code) + binaries.join("");
}

/** workerd compiles no bytes at run time, but gives an imported .wasm as a compiled module. */
const importKernels: Plugin = {
  name: "import-kernels",
  setup(bundler): void {
    bundler.onLoad({ filter: /engine[\\/]wasm[\\/]module\.ts$/ }, () => ({
      contents: `import kernels from "./kernels.wasm";
        export const kernelModule = () => kernels, selectionModule = kernelModule;`,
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
    // Inlines constants, which the hot paths need.
    minifySyntax: true,
    mangleProps: internalNames(),
    ...options,
    write: false,
  });
  return new Map(outputFiles.map(({ path, text }) => [basename(path), tidy(text)]));
}

/** The entry points and the command. What they have in common goes into shared chunks. */
async function bundleEntries(): Promise<Files> {
  const sources = Object.entries({ ...ENTRIES, cli: "cli/main" });
  const files = await bundle({
    entryPoints: sources.map(([out, source]) => ({ out, in: `src/${source}.ts` })),
    splitting: true,
    platform: "node",
  });
  // `require` loads the ES module itself, so that a program using both forms gets one copy.
  for (const name of Object.keys(ENTRIES)) {
    files.set(`${name}.cjs`, `module.exports = require("./${name}.js");\n`);
  }
  return files;
}

async function bundleForWorkerd(): Promise<Files> {
  const files = await bundle({
    entryPoints: { workerd: "src/index.ts" },
    plugins: [importKernels],
  });
  return files.set("kernels.wasm", readFileSync(binaryPath(COMPLETE)));
}

/** One file for a page with no bundler, which could not resolve the loader's name. */
async function bundleForScriptTag(): Promise<Files> {
  const sources = [ENTRIES.index, ENTRIES.shared];
  const files = await bundle({
    stdin: {
      contents: sources.map((source) => `export * from "./${source}.ts";`).join("\n"),
      resolveDir: "src",
    },
    entryNames: "browser",
    packages: "bundle",
    minifyWhitespace: true,
    banner: { js: LOADER_NOTICE },
  });
  // The loader's own package has no licence file; it is part of the compiler's project.
  const notices = ["NOTICE", "LICENSE"].map((name) =>
    readFileSync(`node_modules/assemblyscript/${name}`, "utf8"),
  );
  const preface = "browser.js includes @assemblyscript/loader, under these terms.\n";
  return files.set("THIRD-PARTY-NOTICES.txt", [preface, ...notices].join("\n"));
}

export async function buildBundles(): Promise<Files> {
  const parts = await Promise.all([bundleEntries(), bundleForWorkerd(), bundleForScriptTag()]);
  return new Map(parts.flatMap((files) => [...files]));
}
