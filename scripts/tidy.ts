// Last touches to what esbuild wrote. None moves a line of code, so its source map still holds.

import type { Files } from "./files.ts";

/** These only fix the order of side effects. We have none, and users' bundlers warn about them. */
const BARE_CHUNK_IMPORT = /^import "\.\/chunk-\w+\.js";$/gm;

/**
 * esbuild calls a class that mentions itself `_Name`, or `Name2` when it bundles its own output,
 * and that would show as the class's `name`.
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

/** Leaves the kernels out, which would be most of a map. */
export function tidyMap(text: string): string {
  const map: { sources: string[]; sourcesContent: string[] } = JSON.parse(text);
  const sourcesContent = map.sourcesContent.map((content, index) =>
    map.sources[index].endsWith(".generated.ts") && !map.sources[index].includes("loader")
      ? ""
      : content,
  );
  return JSON.stringify({ ...map, sourcesContent });
}

/** A file with its map inside, for esbuild to read: its own map then leads to the first source. */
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
