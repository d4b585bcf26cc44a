import { spawn } from "node:child_process";
import { mkdtemp, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, onTestFinished } from "vitest";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/**
 * Bundles the command from its source for one test file, outside the project, so that the `redis`
 * package is there only if asked for. Every process is killed when its test ends.
 */
export function useCli({ withRedisPackage = false } = {}) {
  let folder = "";
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), "wasm-pqueue-cli-"));
    await build({
      entryPoints: [fromRoot("src/cli/main.ts")],
      outfile: join(folder, "cli.mjs"),
      bundle: true,
      platform: "node",
      format: "esm",
      external: ["redis"],
    });
    if (withRedisPackage) {
      await symlink(fromRoot("node_modules"), join(folder, "node_modules"), "junction");
    }
  });
  afterAll(() => rm(folder, { recursive: true, force: true }));

  /** `exited` gives the exit code and all the output. `launcher` is a command that becomes Node. */
  function start(args, nodeFlags = [], env = {}, launcher = []) {
    const [command, ...words] = [...launcher, process.execPath, ...nodeFlags];
    const child = spawn(command, [...words, join(folder, "cli.mjs"), ...args.map(String)], {
      env: { ...process.env, ...env },
    });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    child.stdin.on("error", () => {});
    const exited = new Promise((resolve) =>
      child.on("close", (code) => resolve({ code, ...output })),
    );
    const stop = (signal) => {
      child.kill(signal);
      return exited;
    };
    onTestFinished(async () => void (await stop("SIGKILL")));
    return { child, output, exited, stop };
  }

  function run(args, input = "") {
    const { child, exited } = start(args);
    child.stdin.end(input);
    return exited;
  }

  /** Starts `serve` on a free port, and waits for its start-up line. */
  async function serve(flags = [], nodeFlags = [], env = {}, launcher = []) {
    const server = start(["serve", "--port", 0, ...flags], nodeFlags, env, launcher);
    const port = await new Promise((resolve, reject) => {
      server.child.stdout.on("data", () => {
        const match = /listening on 127\.0\.0\.1:(\d+) /.exec(server.output.stdout);
        if (match) resolve(Number(match[1]));
      });
      server.exited.then(({ stderr }) => reject(new Error(`serve did not start: ${stderr}`)));
    });
    return { ...server, port };
  }

  return { start, run, serve, path: () => join(folder, "cli.mjs") };
}
