// Runs one program on the package that the working folder has installed, and prints its result.

import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { serialize } from "node:v8";
import { PROGRAMS } from "../programs/index.mjs";

const [name, redisPort] = process.argv.slice(2);
const { load } = await import(pathToFileURL(join(process.cwd(), "load.js")).href);
const require = createRequire(join(process.cwd(), "load.js"));
const result = await PROGRAMS[name].run(await load("wasm-pqueue"), { load, require, redisPort });
process.stdout.write(serialize(result).toString("base64"));
