// Reads the .d.ts text that tsc prints, whose layout is regular enough for patterns. The package
// tests compile what comes out, with `skipLibCheck` off.

export interface Statement {
  text: string;
  /** What it declares, imports or exports. One with no name is always needed. */
  name?: string;
  /** The names that it mentions, each with the relative path of its module if that is another. */
  uses: [name: string, path?: string][];
}

const DOC_COMMENT = /\/\*\*(?:(?!\*\/)[\s\S])*\*\//g;
const INTERNAL_MEMBER = new RegExp(
  `(?:${DOC_COMMENT.source}\\s*)?\\b(private|protected) (static )?(?:abstract |readonly |get )*(\\w+).*;$`,
  "gm",
);
/** A statement starts in the first column, unless a doc comment has started it already. */
const STATEMENT_START = /(?<!\*\/\n)^(?=[a-z/])/m;
const NAME_LIST = /^((?:import|export)(?: type)?) \{ (.*?),? \}( from "(.*)")?;$/m;
const DECLARED_NAME = /\b(?:class|const enum|const|enum|function|interface|let|type) (\w+)/;
const MENTION = /(?:import\("(\.[^"]*)"\)\.)?(\w+)/g;

/** Keeps only the names of internal members, so that a user's subclass cannot reuse one unawares. */
function hideMembers(text: string): string {
  return text.replace(INTERNAL_MEMBER, (_all, access: string, modifier = "", name: string) => {
    if (name === "constructor") return `${access} constructor();`;
    return `${access} ${modifier}${name}${access === "protected" ? ": never" : ""};`;
  });
}

/** Gives each name of an import or export a statement of its own, to be kept or dropped alone. */
function splitList([, keyword, list, from = "", path]: RegExpMatchArray): Statement[] {
  return list.split(", ").map((specifier) => {
    const [original, name = original] = specifier.replace(/^type /, "").split(" as ");
    const isOurs = path === undefined || path.startsWith(".");
    const text = `${keyword} { ${specifier} }${from};\n`;
    return { text, name, uses: isOurs ? [[original, path]] : [] };
  });
}

export function parseDeclarations(source: string): Statement[] {
  const statements = hideMembers(source.replaceAll("\r\n", "\n")).split(STATEMENT_START);
  return statements.flatMap((text): Statement[] => {
    const code = text.replace(DOC_COMMENT, "");
    const list = code.match(NAME_LIST);
    if (list) return splitList(list);
    const uses: Statement["uses"] = [...code.matchAll(MENTION)].map(([, path, name]) => [
      name,
      path,
    ]);
    const name = code.includes("declare global") ? "global" : code.match(DECLARED_NAME)?.[1];
    return [{ text, name, uses }];
  });
}
