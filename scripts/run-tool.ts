import { spawn } from "node:child_process";
import { once } from "node:events";

/** Runs a script from node_modules with this Node, since the shims in .bin differ by system. */
export async function runTool(script: string, args: string[]): Promise<void> {
  const child = spawn(process.execPath, [`node_modules/${script}`, ...args], { stdio: "inherit" });
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${script} ${args.join(" ")} failed`);
}
