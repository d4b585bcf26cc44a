import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { pagesIn, ROOT, readPage, withoutCode } from "./support/markdown.ts";

const LINK = /\]\(([^)\s]+)[^)]*\)|\b(?:src|href)="([^"]+)"|^\[[^\]]+\]: (\S+)/gm;
const pages = [
  ...pagesIn("."),
  ...["docs", "examples", "bench"].flatMap((folder) => pagesIn(folder, { recursive: true })),
];

/** As GitHub makes them. */
function anchorsOf(page) {
  return [...withoutCode(readPage(page)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function resolves(page, link) {
  const [path, anchor] = decodeURI(link).split("#");
  const target = path === "" ? page : join(dirname(page), path);
  if (target.startsWith("..") || !existsSync(join(ROOT, target))) return false;
  return !anchor || !target.endsWith(".md") || anchorsOf(target).includes(anchor);
}

test.each(pages)("the relative links of %s resolve", (page) => {
  const prose = withoutCode(readPage(page)).replace(/`[^`\n]*`/g, "");
  const links = [...prose.matchAll(LINK)].map((match) => match[1] ?? match[2] ?? match[3]);
  expect(links.filter((link) => !/^\w+:/.test(link) && !resolves(page, link))).toEqual([]);
});
