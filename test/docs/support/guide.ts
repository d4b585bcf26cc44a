import { readPage } from "./markdown.ts";

const sections = readPage("docs/migrating.md").split(/^#+ /m);
const codeIn = (cell) => Array.from(cell.matchAll(/`([^`]+)`/g), ([, code]) => code);

/** Pairs of their code and ours, from the table under a heading of the guide to moving over. */
export function rowsOf(heading) {
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  const lines = section.split("\n").filter((line) => line.startsWith("|"));
  return lines.slice(2).flatMap((line) => {
    const [theirs, mine] = line.split("|").slice(1, 3);
    const twins = codeIn(mine.trim() === "the same" ? theirs : mine);
    return codeIn(theirs).map((code, index) => [code, twins[index]]);
  });
}
