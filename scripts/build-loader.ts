// @assemblyscript/loader makes a TextDecoder and assigns to `Object.hasOwn` as it is evaluated, which
// some runtimes do not allow. An `import` cannot be put off synchronously, so the build puts the
// loader's code in a function.

import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { type Files, replaceFile } from "./files.ts";

const LOADER_MODULE = "src/engine/wasm/loader.generated.ts";

/** Inside the function, so that a user's bundler keeps it exactly when it keeps the loader. */
const NOTICE = `/*! @assemblyscript/loader, copyright the AssemblyScript authors, Apache License 2.0. Wrapped in a
 * function for wasm-pqueue: see its dist/THIRD-PARTY-NOTICES.txt. */`;

export async function buildLoader(): Promise<void> {
  const { outputFiles } = await build({
    stdin: {
      contents: `import { instantiateSync } from "@assemblyscript/loader"; found = instantiateSync;`,
      resolveDir: ".",
    },
    bundle: true,
    format: "esm",
    write: false,
  });
  const lines = [
    "// @ts-nocheck",
    'export function evaluateLoader(): typeof import("@assemblyscript/loader").instantiateSync {',
    NOTICE,
    "let found;",
    outputFiles[0].text,
    "return found;",
    "}\n",
  ];
  replaceFile(LOADER_MODULE, lines.join("\n"));
}

export function loaderLicence(): Files {
  // The loader's own package has no licence file; it is part of the compiler's project.
  const notices = ["NOTICE", "LICENSE"].map((name) =>
    readFileSync(`node_modules/assemblyscript/${name}`, "utf8"),
  );
  const preface = "wasm-pqueue includes @assemblyscript/loader, under these terms.\n";
  return new Map([["THIRD-PARTY-NOTICES.txt", [preface, ...notices].join("\n")]]);
}
