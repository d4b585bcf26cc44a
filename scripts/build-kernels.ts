import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listFiles, replaceFile, withScratch } from "./files.ts";
import { runTool } from "./run-tool.ts";

interface Kernel {
  name: string;
  /** A target of asconfig.json. */
  target: string;
  entry: string;
  /**
   * Repeats the optimiser until the binary stops shrinking. The compiler keeps the last round even if
   * that made the binary larger, and then warns, which happens to any kernel that has the bucket heap.
   * In the winner tree, a second round would inline large functions into the hot ones.
   */
  converge?: boolean;
  /** The generated TypeScript module that embeds the binary. By default it goes in build/. */
  embedding?: string;
}

/** The tree, bucket and selection kernels in one binary, which the build for workerd imports. */
export const COMPLETE: Kernel = {
  name: "complete",
  target: "release",
  entry: "assembly/complete.ts",
};

export const KERNELS: readonly Kernel[] = [
  {
    name: "tree",
    target: "release",
    entry: "assembly/exports/tree.ts",
    embedding: "src/engine/wasm/binary.generated.ts",
  },
  {
    name: "buckets",
    target: "release",
    entry: "assembly/exports/bucket.ts",
    embedding: "src/engine/wasm/buckets.generated.ts",
  },
  {
    name: "selection",
    target: "release",
    entry: "assembly/exports/selection.ts",
    converge: true,
    embedding: "src/engine/wasm/selection.generated.ts",
  },
  {
    name: "shared",
    target: "shared",
    entry: "assembly/shared.ts",
    embedding: "src/shared/binary.generated.ts",
  },
  // The assertion build, which only the tests use.
  { name: "checked", target: "checked", entry: "assembly/complete.ts" },
  COMPLETE,
];

/** Changes whenever anything that the compiler reads does, or the compiler itself. */
function hashInputs(): string {
  const hash = createHash("sha256");
  for (const path of [
    ...listFiles("assembly").map((name) => `assembly/${name}`),
    "src/engine/wasm/abi.ts",
    "src/shared/abi.ts",
    "src/engine/write-rule.ts",
    "asconfig.json",
    "node_modules/assemblyscript/package.json",
    "scripts/build-kernels.ts",
  ]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

function compile({ entry, target, converge }: Kernel): Promise<Buffer> {
  return withScratch(async (folder) => {
    const output = join(folder, "kernel.wasm");
    const flags = ["--target", target, "--outFile", output, ...(converge ? ["--converge"] : [])];
    await runTool("assemblyscript/bin/asc.js", [entry, ...flags]);
    return readFileSync(output);
  });
}

/** Appends an empty custom section, whose size makes the whole a multiple of four bytes. */
function padded(binary: Buffer): Buffer {
  const size = 4 - ((binary.length + 2) % 4);
  return Buffer.concat([binary, Buffer.from([0, size]), Buffer.alloc(size)]);
}

export function binaryPath({ name }: Kernel): string {
  return `build/${name}.wasm`;
}

/** Compiles and embeds a kernel, unless its inputs are those of the last build. */
export async function buildKernel(kernel: Kernel): Promise<void> {
  const header = `// Generated from sources with the hash ${hashInputs()}\n`;
  const { embedding = `build/${kernel.name}.generated.ts` } = kernel;
  const isBuilt = existsSync(binaryPath(kernel)) && existsSync(embedding);
  if (isBuilt && readFileSync(embedding, "utf8").startsWith(header)) return;
  const binary = await compile(kernel);
  const text = JSON.stringify(padded(binary).toString("hex"));
  replaceFile(binaryPath(kernel), binary);
  replaceFile(embedding, `${header}export const BINARY: string = ${text};\n`);
}
