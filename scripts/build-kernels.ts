import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { encodeBinary } from "../src/engine/wasm/compile.ts";
import { listFiles, replaceFile, withScratch } from "./files.ts";
import { runTool } from "./run-tool.ts";

interface Kernel {
  /** A target of asconfig.json. */
  target: string;
  entry: string;
  /** The TypeScript module that embeds the binary. */
  embedding: string;
}

export const RELEASE: Kernel = {
  target: "release",
  entry: "assembly/index.ts",
  embedding: "src/engine/wasm/binary.generated.ts",
};

export const SHARED: Kernel = {
  target: "shared",
  entry: "assembly/shared.ts",
  embedding: "src/shared/binary.generated.ts",
};

/** The assertion build, which only the tests use. */
export const CHECKED: Kernel = {
  target: "checked",
  entry: "assembly/index.ts",
  embedding: "build/checked.generated.ts",
};

/** Changes whenever anything that the compiler reads does, or the compiler itself. */
function hashInputs(): string {
  const hash = createHash("sha256");
  for (const path of [
    ...listFiles("assembly").map((name) => `assembly/${name}`),
    "src/engine/wasm/abi.ts",
    "src/engine/wasm/compile.ts",
    "asconfig.json",
    "node_modules/assemblyscript/package.json",
    "scripts/build-kernels.ts",
  ]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

function compile({ entry, target }: Kernel): Promise<Buffer> {
  return withScratch(async (folder) => {
    const output = join(folder, "kernel.wasm");
    await runTool("assemblyscript/bin/asc.js", [entry, "--target", target, "--outFile", output]);
    return readFileSync(output);
  });
}

export function binaryPath({ target }: Kernel): string {
  return `build/${target}.wasm`;
}

/** Compiles and embeds a kernel, unless its inputs are those of the last build. */
export async function buildKernel(kernel: Kernel): Promise<void> {
  const stamp = `// Generated from sources with the hash ${hashInputs()}\n`;
  const isBuilt = existsSync(binaryPath(kernel)) && existsSync(kernel.embedding);
  if (isBuilt && readFileSync(kernel.embedding, "utf8").startsWith(stamp)) return;
  const binary = await compile(kernel);
  const text = JSON.stringify(encodeBinary(binary));
  replaceFile(binaryPath(kernel), binary);
  replaceFile(kernel.embedding, `${stamp}export const BINARY: string = ${text};\n`);
}
