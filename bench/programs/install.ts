import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Patch } from "./program.ts";

const PATCHED = "build/bench/patched";

function applyEdits(source: string, { library, file, edits }: Patch): string {
  return edits.reduce((text, [from, to]) => {
    const matches = text.split(from).length - 1;
    if (matches === 1) return text.replace(from, () => to);
    throw new Error(`${library}/${file}: expected one match of ${from}, found ${matches}`);
  }, source);
}

/** A copy is a package of its own, from which our name does not lead to the build. */
function linkToBuild(source: string): string {
  const forImport = JSON.stringify(import.meta.resolve("wasm-pqueue"));
  const forRequire = JSON.stringify(createRequire(import.meta.url).resolve("wasm-pqueue"));
  return source
    .replace('from "wasm-pqueue"', () => `from ${forImport}`)
    .replace('require("wasm-pqueue")', () => `require(${forRequire})`);
}

/** Writes a patched copy of the library. Gives the URLs to import, without and with the patch. */
export function install(patch: Patch): { original: string; ours: string } {
  const { library, file, entry = file } = patch;
  const original = join("node_modules", library);
  const copy = join(PATCHED, library);
  rmSync(copy, { recursive: true, force: true });
  cpSync(original, copy, { recursive: true, dereference: true });
  const source = readFileSync(join(original, file), "utf8");
  writeFileSync(join(copy, file), linkToBuild(applyEdits(source, patch)));
  const urlIn = (folder: string): string => pathToFileURL(join(folder, entry)).href;
  return { original: urlIn(original), ours: urlIn(copy) };
}
