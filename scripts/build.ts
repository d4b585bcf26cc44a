import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.ts";

await buildKernels();
const entries = {
  index: "src/index.ts",
  shared: "src/shared/index.ts",
  net: "src/net/index.ts",
  redis: "src/redis/index.ts",
  cli: "src/cli/main.ts",
};
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  packages: "external",
  target: "es2022",
  minifySyntax: true,
});
execFileSync("node_modules/.bin/tsc", ["-p", "tsconfig.build.json"], { stdio: "inherit" });
