// The server with too little disk, too little heap, or a file that it cannot replace.

import { chmod, chown, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { contentsOf, newFile } from "../net/crash-copy.ts";
import { eventually, startClient } from "../net/support.ts";
import { findProgram } from "../support/requirements.ts";
import { useCli } from "./support.ts";

const HOUR = 3_600_000;
const cli = useCli();

/** Writes in groups until one is refused. Gives the items that were taken, and the refusal. */
async function fill(write, itemOf) {
  const taken = [];
  for (let index = 0; ; ) {
    const items = Array.from({ length: 200 }, () => itemOf(index++));
    const results = await Promise.allSettled(items.map(write));
    taken.push(...items.filter((_item, at) => results[at].status === "fulfilled"));
    const refused = results.find(({ status }) => status === "rejected");
    if (refused) return { taken, refusal: refused.reason.message };
  }
}

describe.skipIf(process.platform === "win32")("on a full disk", () => {
  // To a writer, a limit on the size of files is a disk that fills at that size.
  const withSmallFiles = ["sh", "-c", 'ulimit -f 256 && exec "$@"', "sh"];

  test.each(["always", "second"])("writes fail and take no effect (%s)", async (fsync) => {
    const file = await newFile();
    // Each snapshot is then too large as well, so that none makes room.
    await writeFile(file, `${"x".repeat(300_000)} -5\n`);
    const server = await cli.serve(["-f", file, "--fsync", fsync], [], {}, withSmallFiles);
    const queue = await startClient(server);
    await queue.push("running", 9);
    const lease = await queue.lease({ leaseMs: HOUR });
    const { taken, refusal } = await fill(
      (item) => queue.push(item, 1),
      (index) => `job-${index}`,
    );
    expect(refusal).toContain("The journal cannot be written (EFBIG), so nothing was changed");
    // Shorter writes fit a little longer.
    await fill(
      () => queue.update("a", -1),
      () => "",
    );
    const contents = await contentsOf(queue);
    expect(contents.ready.slice(0, taken.length).map(({ item }) => item)).toEqual(taken);
    for (const write of [
      () => queue.update("job-0", 1),
      () => queue.push("job-0", 1, { delayMs: HOUR }),
      () => queue.remove("job-0"),
      () => queue.next(),
      () => queue.popAsync(),
      () => queue.lease({ leaseMs: HOUR }),
      () => lease.ack(),
      () => lease.release(),
      () => lease.extend(1),
      () => lease.fail(),
    ]) {
      await expect(write()).rejects.toThrow("The journal cannot be written");
    }
    expect(await contentsOf(queue)).toEqual(contents);
    expect((await server.stop("SIGKILL")).stderr).toContain(`cannot write ${file}.journal`);
    expect(await contentsOf(await startClient(await cli.serve(["-f", file])))).toEqual(contents);
  });

  test("a snapshot that fits makes room for the journal again", async () => {
    const file = await newFile();
    const server = await cli.serve(["-f", file], [], {}, withSmallFiles);
    const queue = await startClient(server);
    const { taken } = await fill(
      () => queue.update("counter", 1),
      () => "",
    );
    await eventually(() => queue.update("counter", 1));
    await server.stop("SIGKILL");
    const restarted = await startClient(await cli.serve(["-f", file]));
    expect(await restarted.score("counter")).toBe(BigInt(taken.length + 1));
  });
});

describe("with a small heap", () => {
  const serve = (file, ...flags) => cli.serve(["-f", file, ...flags], ["--max-old-space-size=64"]);

  test.each(["SIGTERM", "SIGKILL"])("a full queue loads again after %s", async (signal) => {
    const file = await newFile();
    const server = await serve(file);
    const queue = await startClient(server);
    const workers = await Promise.all([1, 2, 3].map(() => startClient(server)));
    const leases = Promise.all(workers.map((worker) => worker.lease({ leaseMs: HOUR })));
    const { taken, refusal } = await fill(
      (item) => queue.push(item, 1, { delayMs: HOUR }),
      (index) => `job-${index}`,
    );
    expect(refusal).toContain("Queue is full");
    for (const item of taken.slice(0, 3)) await queue.push(item, 1);
    await leases;
    await server.stop(signal);
    const counts = await (await startClient(await serve(file))).counts();
    expect(counts).toEqual({ ready: 0, delayed: taken.length - 3, leased: 3, dead: 0 });
  });

  test("many workers can drain a full queue", async () => {
    const queue = await startClient(await serve(await newFile()));
    await fill(
      (item) => queue.push(item, 1),
      (index) => `job-${index}`,
    );
    const leases = Array.from({ length: 5000 }, () => queue.lease({ leaseMs: HOUR, timeoutMs: 0 }));
    const acks = (await Promise.all(leases)).map((lease) => lease.ack());
    expect(await Promise.all(acks)).not.toContain(false);
  });

  test("items of two bytes a character are refused, and the server lives and saves", async () => {
    const file = await newFile();
    const server = await serve(file, "--sync", 1);
    const queue = await startClient(server);
    const itemOf = (index) => `€${`${index}`.padStart(3999, "0")}`;
    const { taken, refusal } = await fill((item) => queue.push(item, 1), itemOf);
    expect(refusal).toContain("Queue is full");
    expect((await server.stop("SIGTERM")).code).toBe(0);
    expect((await readFile(file, "utf8")).split("\n")).toHaveLength(taken.length + 1);
    expect((await (await startClient(await serve(file))).counts()).ready).toBe(taken.length);
  });
});

const canChangeUser = process.getuid?.() === 0 && findProgram("setpriv") !== undefined;

test.skipIf(!canChangeUser)("another user's file in a sticky folder stops the start", async () => {
  const file = await newFile();
  await writeFile(file, "a 1\n");
  await Promise.all([chmod(file, 0o666), chown(file, 1, 1), chmod(dirname(file), 0o1777)]);
  await chmod(dirname(cli.path()), 0o755);
  const asNobody = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];
  await expect(cli.serve(["-f", file], [], {}, asNobody)).rejects.toThrow(
    `cannot write ${file}: EPERM`,
  );
  expect(await readFile(file, "utf8")).toBe("a 1\n");
});
