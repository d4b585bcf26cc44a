import { readFileSync, writeFileSync } from "node:fs";

const PAGE = "docs/performance.md";

/** Replaces what stands between `<!-- name -->` and the next `<!-- end -->`. */
export function updateDocs(name: string, content: string): void {
  const block = new RegExp(`<!-- ${name} -->\\n[^]*?<!-- end -->`);
  const page = readFileSync(PAGE, "utf8");
  if (!block.test(page)) throw new Error(`${PAGE} has no <!-- ${name} --> block`);
  writeFileSync(
    PAGE,
    page.replace(block, () => `<!-- ${name} -->\n${content}\n<!-- end -->`),
  );
}
