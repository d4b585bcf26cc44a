import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Generous, because these tests move gigabytes and only a hang should fail them. */
export const SLOW = { timeout: 300_000 };

/**
 * Runs `scenario(library, input, tools)` on the built package in a fresh Node process, so that
 * its memory can be measured. The function travels as text: it can use only its arguments.
 */
export async function inChild(scenario, input = {}, { flags = [], before = "", ulimitKb } = {}) {
  const source = `
    ${before}
    const library = await import("wasm-pqueue");
    const tools = { collect: ${collect}, thrownBy: ${thrownBy} };
    const result = await (${scenario})(library, ${JSON.stringify(input)}, tools);
    console.log(JSON.stringify({ ...result, peakMb: process.resourceUsage().maxRSS / 1024 }));
  `;
  const node = [process.execPath, "--expose-gc", ...flags, "--input-type=module", "-e", source];
  const [program, ...args] = ulimitKb
    ? ["sh", "-c", `ulimit -v ${ulimitKb} && exec "$@"`, "sh", ...node]
    : node;
  const { stdout } = await promisify(execFile)(program, args, { cwd: ROOT, ...SLOW });
  return JSON.parse(stdout);
}

/** A WeakRef holds its target until the current job ends, and finalizers run in a later one. */
async function collect() {
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    globalThis.gc();
  }
}

function thrownBy(call) {
  try {
    call();
    return null;
  } catch (error) {
    return { name: error.name, message: error.message, hasCause: error.cause !== undefined };
  }
}
