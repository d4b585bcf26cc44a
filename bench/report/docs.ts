import { readFileSync, writeFileSync } from "node:fs";

const PAGE = "docs/performance.md";

/** Replaces what stands between `<!-- name -->` and the next `<!-- end -->`, if the page has them. */
export function updateDocs(name: string, content: string): void {
  const block = new RegExp(`<!-- ${name} -->\\n[^]*?<!-- end -->`);
  const page = readFileSync(PAGE, "utf8");
  writeFileSync(
    PAGE,
    page.replace(block, () => `<!-- ${name} -->\n${content}\n<!-- end -->`),
  );
}
