import { exec, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../../docs/support/markdown.ts";
import { run } from "../../package/support/project.ts";

const MODULES = realpathSync(join(ROOT, "node_modules"));

export const isInHistory = (commit) =>
  spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: ROOT }).status === 0;

/** Builds a commit in `folder`, with its own build script and today's tools. */
export async function buildRelease(commit, folder) {
  mkdirSync(folder);
  run(ROOT, "git", ["archive", "--output", join(folder, "source.tar"), commit]);
  run(folder, "tar", ["-xf", "source.tar"]);
  symlinkSync(MODULES, join(folder, "node_modules"), "junction");
  await promisify(exec)("npm run build", { cwd: folder });
}

/** Puts a built checkout where npm would, beside its one dependency. */
export function installBuild(checkout, project) {
  const modules = join(project, "node_modules");
  for (const name of ["package.json", "dist"]) {
    cpSync(join(checkout, name), join(modules, "wasm-pqueue", name), { recursive: true });
  }
  symlinkSync(join(MODULES, "@assemblyscript"), join(modules, "@assemblyscript"), "junction");
}
