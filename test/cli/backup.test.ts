// Runs the commands of "Backing up and restoring" as the manual has them.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { contentsOf, newFile } from "../net/crash-copy.ts";
import { startClient, startServer } from "../net/support.ts";
import { useCli } from "./support.ts";

const HOUR = 3_600_000;
const cli = useCli();
const manual = readFileSync(new URL("../../docs/server.md", import.meta.url), "utf8");
const section = manual.split("### Backing up and restoring")[1].split("\n### ")[0];
const [BACK_UP, RESTORE] = [...section.matchAll(/```sh\n(.*?)```/gs)].map(([, code]) => code);
const run = (script, file) => execFileSync("sh", ["-c", script], { cwd: dirname(file) });

describe.skipIf(process.platform === "win32")("a backup", () => {
  test.each([
    ["only a journal", [false]],
    ["only a snapshot", [true]],
    ["both files", [true, false]],
  ])("of %s restores the queue as it was, after a later crash", async (_files, saves) => {
    const file = await newFile();
    for (const [round, isSaved] of saves.entries()) {
      const server = await cli.serve(["-f", file]);
      const queue = await startClient(server);
      for (const name of ["leased", "ready"]) await queue.push(`${name}-${round}`, 1);
      await queue.push(`delayed-${round}`, 1, { delayMs: HOUR * (round + 1) });
      await queue.lease({ leaseMs: HOUR * (round + 1) });
      await server.stop(isSaved ? "SIGTERM" : "SIGKILL");
    }
    const server = await cli.serve(["-f", file]);
    const queue = await startClient(server);
    const backedUp = await contentsOf(queue);
    run(BACK_UP, file);
    await queue.next();
    await queue.push("later", 5);
    await server.stop("SIGKILL");
    run(RESTORE, file);
    expect(await contentsOf(await startClient(await cli.serve(["-f", file])))).toEqual(backedUp);
  });

  // Bit n says whether the server saves after the nth link.
  test.each([0b01, 0b10, 0b11])(
    "loses nothing to snapshots between its steps (%i)",
    async (saves) => {
      const file = await newFile();
      const server = await startServer({ file });
      const queue = await startClient(server);
      await queue.push("saved", 2);
      await server.save();
      await queue.push("journaled", 1);
      const pausing = 'ln() { command ln "$@"; echo; read -r _; }';
      const shell = spawn("sh", ["-c", `${pausing}\n${BACK_UP}`], { cwd: dirname(file) });
      onTestFinished(() => void shell.kill());
      const exited = once(shell, "exit");
      for (const link of [0, 1]) {
        await once(shell.stdout, "data");
        await queue.push(`before-save-${link}`, 0);
        if (saves & (1 << link)) await server.save();
        await queue.push(`after-save-${link}`, 0);
        shell.stdin.write("\n");
      }
      expect(await exited).toEqual([0, null]);
      await server.close();
      run(RESTORE, file);
      const restored = await startClient(await startServer({ file }));
      expect([await restored.next(), await restored.next()]).toEqual(["saved", "journaled"]);
    },
  );
});
