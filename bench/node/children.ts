import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { build } from "esbuild";

/** Sends a request to a fresh process, and gives what it printed. Both are JSON. */
export type InChild = <Answer>(request: object) => Answer;

/** Bundles a script, so that no TypeScript loader runs beside what it measures. */
export async function buildChild(entry: string): Promise<InChild> {
  const outfile = join("build", entry.replace(/\.ts$/, ".js"));
  // The package stays outside the bundle, so the child loads it as a user would.
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["wasm-pqueue"],
  });
  return (request) => {
    const args = ["--expose-gc", outfile, JSON.stringify(request)];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
  };
}
