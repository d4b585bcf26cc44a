import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

const FENCE = /^(?:<!-- ([^\n]*) -->\s*)?( *)```(\w*)[^\n]*\n([\s\S]*?)^ *```$/gm;

/** The Markdown files in a folder, as paths from the root. */
export const pagesIn = (folder, options = {}) =>
  readdirSync(join(ROOT, folder), { ...options, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name));

export const readPage = (page) => readFileSync(join(ROOT, page), "utf8").replaceAll("\r\n", "\n");

export const withoutCode = (text) => text.replace(FENCE, "");

/** A page's ts and js blocks. `marker` is the text of an HTML comment just above one. */
export function samplesOf(page) {
  const text = readPage(page);
  return [...text.matchAll(FENCE)]
    .map(({ 0: block, 1: marker, 3: language, 4: code, index }) => {
      const line = text.slice(0, index + block.indexOf("```")).split("\n").length;
      return { page, line, marker, language, code };
    })
    .filter(({ language }) => language === "ts" || language === "js");
}
