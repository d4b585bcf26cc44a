// Small changes to esbuild's output. None moves a line of code, so the source maps stay right.

import type { Files } from "./files.ts";

/** They only order side effects, which the chunks do not have, and users' bundlers warn about them. */
const BARE_CHUNK_IMPORT = /^import "\.\/chunk-\w+\.js";$/gm;

/**
 * esbuild renames a class that mentions itself to `_Name`, or to `Name2` when it bundles its own
 * output, and users would see that as the class's `name`. Its `keepNames` option would stop users'
 * bundlers from dropping unused classes.
 */
function restoreClassNames(text: string, keepColumns: boolean): string {
  const names = new Map([
    ...Array.from(text.matchAll(/\bclass (_(\w+))/g), (match) => [match[1], match[2]] as const),
    ...Array.from(
      text.matchAll(/\b(\w+)=class (\1\d)\b/g),
      (match) => [match[2], match[1]] as const,
    ),
  ]);
  return text.replace(
    /\w+/g,
    (word) => names.get(word)?.padEnd(keepColumns ? word.length : 0) ?? word,
  );
}

export function tidy(text: string, isMinified: boolean): string {
  // Minified code is one long line, where a shorter name would shift every later column of the map.
  return restoreClassNames(text.replace(BARE_CHUNK_IMPORT, ""), isMinified);
}

/** Leaves the kernels' hexadecimal text out of a source map, where it is of no use. */
export function tidyMap(text: string): string {
  const map: { sources: string[]; sourcesContent: string[] } = JSON.parse(text);
  const sourcesContent = map.sourcesContent.map((content, index) =>
    map.sources[index].endsWith(".generated.ts") && content.includes("const BINARY") ? "" : content,
  );
  return JSON.stringify({ ...map, sourcesContent });
}

/** Appends a file's map to it, so that when esbuild builds it again the new map leads to the TypeScript. */
export function withInlineMap(files: Files, name: string): string {
  const map = Buffer.from(files.get(`${name}.map`) ?? "").toString("base64");
  return `${files.get(name)}//# sourceMappingURL=data:application/json;base64,${map}\n`;
}

/** Ends each file that has a map with the comment that names it. */
export function linkMaps(files: Files): Files {
  for (const [name, text] of files) {
    if (files.has(`${name}.map`)) files.set(name, `${text}//# sourceMappingURL=${name}.map\n`);
  }
  return files;
}
