// A user's minifier cannot shorten property names, since it does not know which are private.

import { readFileSync } from "node:fs";
import { ON_PUBLIC_API } from "./entries.ts";
import { listFiles } from "./files.ts";

const INTERNAL = /^(core|engine|items)[\\/]|^shared[\\/]lock|recalling-table/;
/** These declare what the kernels, users and the other build know by name. */
const NAMED_OUTSIDE = /kernel\.ts$|^core[\\/](options|types)\.ts$/;
const WEB_ASSEMBLY = [
  "env",
  "exports",
  "grow",
  "initial",
  "instance",
  "maximum",
  "memory",
  "shared",
];
const STANDARD_LIBRARY = "node_modules/typescript5/lib";

const DECLARED_MEMBER =
  /^ {2}(?:(?:private|protected|declare|override|readonly|abstract|static|async|get) )*\*?([a-z]\w*)[?!]?(?:[(<:]| =)/gm;
const LIBRARY_MEMBER = /^\s+(?:readonly )?(\w+)[?(:<]/gm;
const COMMENT = /\/\*[\s\S]*?\*\/|\/\/ .*/g;
/** Its parameters and statements are indented as members are. */
const FUNCTION = /^(?:export )?(?:async )?function[\s\S]*?^\}$/gm;

function namesIn(folder: string, isWanted: (name: string) => boolean, pattern: RegExp): string[] {
  return listFiles(folder)
    .filter(isWanted)
    .map((name) => readFileSync(`${folder}/${name}`, "utf8").replace(COMMENT, ""))
    .map((code) => code.replace(FUNCTION, ""))
    .flatMap((code) => Array.from(code.matchAll(pattern), (match) => match[1]));
}

function isVisible(file: string): boolean {
  return NAMED_OUTSIDE.test(file) || !(INTERNAL.test(file) || ON_PUBLIC_API.test(file));
}

/** Matches the members of the cores, engines and item tables that share no name with anything else. */
export function internalNames(): RegExp {
  const taken = new Set([
    ...WEB_ASSEMBLY,
    ...namesIn(STANDARD_LIBRARY, (name) => name.startsWith("lib.es"), LIBRARY_MEMBER),
    ...namesIn("src", isVisible, DECLARED_MEMBER),
  ]);
  const declared = new Set(namesIn("src", (name) => INTERNAL.test(name), DECLARED_MEMBER));
  return new RegExp(`^(${[...declared].filter((name) => !taken.has(name)).join("|")})$`);
}
