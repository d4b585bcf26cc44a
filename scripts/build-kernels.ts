import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

/** Compiles one target of asconfig.json. */
async function compile(entry: string, target: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([entry, "--target", target, "--outFile", "out.wasm"], {
    writeFile(_name: string, contents: Uint8Array | string): void {
      binary = contents as Uint8Array;
    },
  });
  if (error || binary === undefined) throw new Error(`${stderr}`, { cause: error });
  return binary;
}

async function embed(entry: string, target: string, path: string): Promise<void> {
  const binary = await compile(entry, target);
  writeFileSync(`build/${target}.wasm`, binary);
  writeFileSync(path, `export const BINARY: string = "${Buffer.from(binary).toString("hex")}";\n`);
}

export async function buildKernels(): Promise<void> {
  mkdirSync("build", { recursive: true });
  await embed("assembly/index.ts", "release", "src/engine/wasm/binary.generated.ts");
  await embed("assembly/shared.ts", "shared", "src/shared/binary.generated.ts");
  // Only the tests use the assertion build.
  await embed("assembly/index.ts", "checked", "build/checked.generated.ts");
}
