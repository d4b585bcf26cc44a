// Chooses the property names that the build shortens. A user's minifier cannot shorten any, since it
// does not know which are private.

import { readFileSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import ts from "typescript5";
import { ON_PUBLIC_API } from "./entries.ts";
import { listFiles } from "./files.ts";

const INTERNAL = /^(core|engine|items)\/|^shared\/lock|recalling-table/;
/** These are in internal folders, but declare names that the kernels or users know. */
const NAMED_OUTSIDE = /kernel\.ts$|^core\/(options|types)\.ts$/;
const STANDARD_LIBRARY = "node_modules/typescript5/lib";

function parse(path: string): ts.SourceFile {
  return ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
}

/** The names of those nodes under `root` that pass the test. */
function namesIn(root: ts.Node, isWanted: (node: ts.Node) => boolean): string[] {
  const names: string[] = [];
  (function visit(node: ts.Node): void {
    const { name } = node as ts.NamedDeclaration;
    if (name && ts.isIdentifier(name) && isWanted(node)) names.push(name.text);
    node.forEachChild(visit);
  })(root);
  return names;
}

function isMember(node: ts.Node): boolean {
  return ts.isClassElement(node) || ts.isTypeElement(node);
}

/** A type with no name, such as that of a parameter, may describe an object of another library. */
function isMemberOfNamedType(node: ts.Node): boolean {
  const { parent } = node;
  return (
    isMember(node) && (!ts.isTypeLiteralNode(parent) || ts.isTypeAliasDeclaration(parent.parent))
  );
}

function standardNames(): string[] {
  const language = listFiles(STANDARD_LIBRARY)
    .filter((name) => name.startsWith("lib.es"))
    .map((name) => parse(`${STANDARD_LIBRARY}/${name}`));
  const webAssembly = parse(`${STANDARD_LIBRARY}/lib.dom.d.ts`).statements.filter(
    (statement) => ts.isModuleDeclaration(statement) && statement.name.text === "WebAssembly",
  );
  // The keys of `ValueTypeMap`, such as `i32`, are never properties of an object.
  const isProperty = (node: ts.Node): boolean =>
    isMember(node) &&
    !ts
      .getNameOfDeclaration(node.parent as ts.Declaration)
      ?.getText()
      .endsWith("TypeMap");
  return [...language, ...webAssembly].flatMap((root) =>
    namesIn(root, (node) => isProperty(node) || ts.isFunctionDeclaration(node)),
  );
}

/** Matches the members of the cores, engines and item tables that share no name with anything else. */
function internalNames(): RegExp {
  const files = listFiles("src").filter(
    (file) => !ON_PUBLIC_API.test(file) && !file.endsWith(".generated.ts"),
  );
  const isInternal = (file: string): boolean => INTERNAL.test(file) && !NAMED_OUTSIDE.test(file);
  const taken = new Set([
    ...standardNames(),
    ...files
      .filter((file) => !isInternal(file))
      .flatMap((file) => namesIn(parse(`src/${file}`), isMember)),
  ]);
  const declared = new Set(
    files.filter(isInternal).flatMap((file) => namesIn(parse(`src/${file}`), isMemberOfNamedType)),
  );
  return new RegExp(`^(${[...declared].filter((name) => !taken.has(name)).join("|")})$`);
}

/** esbuild's options for shortening. What `PriorityQueue` uses most gets the shortest names. */
export async function shortNames(): Promise<BuildOptions> {
  const mangleProps = internalNames();
  const { mangleCache } = await build({
    entryPoints: ["src/queues/priority-queue.ts"],
    bundle: true,
    minify: true,
    mangleProps,
    mangleCache: {},
    write: false,
  });
  return { mangleProps, mangleCache };
}
