import { existsSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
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

function targetOf(page, link) {
  const [path] = decodeURI(link).split("#");
  return path === "" ? page : join(dirname(page), path);
}

function resolves(page, link) {
  const [, anchor] = decodeURI(link).split("#");
  const target = targetOf(page, link);
  if (target.startsWith("..") || !existsSync(join(ROOT, target))) return false;
  return !anchor || !target.endsWith(".md") || anchorsOf(target).includes(anchor);
}

function relativeLinksOf(page) {
  const prose = withoutCode(readPage(page)).replace(/`[^`\n]*`/g, "");
  const links = [...prose.matchAll(LINK)].map((match) => match[1] ?? match[2] ?? match[3]);
  return links.filter((link) => !/^\w+:/.test(link));
}

test.each(pages)("the relative links of %s resolve", (page) => {
  expect(relativeLinksOf(page).filter((link) => !resolves(page, link))).toEqual([]);
});

const { files } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
/** npm packs the first three whatever "files" says. */
const PACKED = ["README.md", "LICENSE", "package.json", ...files];
const isPacked = (path) => PACKED.includes(path.split(sep)[0]);

test.each(pages.filter(isPacked))("the links of %s stay inside the installed package", (page) => {
  expect(relativeLinksOf(page).filter((link) => !isPacked(targetOf(page, link)))).toEqual([]);
});
