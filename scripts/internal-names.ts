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

/** The name of the class, interface or type alias that declares a member. */
function ownerOf({ parent }: ts.Node): string | undefined {
  const owner = ts.isTypeLiteralNode(parent) ? parent.parent : parent;
  const isNamedType =
    ts.isClassLike(owner) || ts.isInterfaceDeclaration(owner) || ts.isTypeAliasDeclaration(owner);
  return isNamedType ? owner.name?.text : undefined;
}

function standardNames(): string[] {
  const language = listFiles(STANDARD_LIBRARY)
    .filter((name) => name.startsWith("lib.es"))
    .map((name) => parse(`${STANDARD_LIBRARY}/${name}`));
  const webAssembly = parse(`${STANDARD_LIBRARY}/lib.dom.d.ts`).statements.filter(
    (statement) => ts.isModuleDeclaration(statement) && statement.name.text === "WebAssembly",
  );
  // The keys of `ValueTypeMap`, such as `i32`, are never properties of an object.
  const isProperty = (node: ts.Node): boolean => isMember(node) && ownerOf(node) !== "ValueTypeMap";
  return [...language, ...webAssembly].flatMap((root) =>
    namesIn(root, (node) => isProperty(node) || ts.isFunctionDeclaration(node)),
  );
}

/** esbuild's options for shortening the members of internal types that share no name with anything else. */
export async function shortNames(): Promise<BuildOptions> {
  const files = listFiles("src").filter(
    (file) => !ON_PUBLIC_API.test(file) && !file.endsWith(".generated.ts"),
  );
  const taken = new Set(standardNames());
  const declared = new Set<string>();
  for (const file of files) {
    const source = parse(`src/${file}`);
    if (INTERNAL.test(file) && !NAMED_OUTSIDE.test(file)) {
      // A type with no name, such as that of a parameter, may describe another library's object.
      for (const name of namesIn(source, (node) => isMember(node) && ownerOf(node) !== undefined))
        declared.add(name);
    } else {
      for (const name of namesIn(source, isMember)) taken.add(name);
    }
  }
  const internal = [...declared].filter((name) => !taken.has(name));
  const mangleProps = new RegExp(`^(${internal.join("|")})$`);
  // A trial build gives the shortest names to what PriorityQueue uses most.
  const { mangleCache } = await build({
    entryPoints: ["src/queues/priority-queue.ts"],
    bundle: true,
    minify: true,
    mangleProps,
    mangleCache: {},
    write: false,
  });
  // It does not see all the code, so it may choose a name that is in use elsewhere.
  const unused = Object.entries(mangleCache).filter(([, short]) => !taken.has(`${short}`));
  return { mangleProps, mangleCache: Object.fromEntries(unused) };
}
