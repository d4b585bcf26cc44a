import { readdirSync, statSync, watch } from "node:fs";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { VERSION } from "../../src/api/version.ts";
import { eventually, exchange, scratchFolder, startClient, startServer } from "../net/support.ts";
import { useCli } from "./support.ts";

const cli = useCli();

describe("wasm-pqueue serve", () => {
  test("--help and --version print and exit", async () => {
    const help = await cli.run(["serve", "--help"]);
    expect(help).toMatchObject({ code: 0, stdout: expect.stringContaining("--dialect NAME") });
    expect(await cli.run(["--version"])).toMatchObject({
      code: 0,
      stdout: `wasm-pqueue ${VERSION}\n`,
    });
  });

  test.each([
    [[], 'expected the command "serve" or "client"'],
    [["srve"], 'got "srve"'],
    [["serve", "--prot", "1"], "--prot"],
  ])("%j exits with 2 and points to --help", async (args, message) => {
    const { code, stderr } = await cli.run(args);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
    expect(stderr).toMatch(/^wasm-pqueue: .*\nSee wasm-pqueue --help\.\n$/);
  });

  test("a busy port is one clear line", async () => {
    const { port } = await startServer();
    expect(await cli.run(["serve", "-p", port])).toEqual({
      code: 1,
      stdout: "",
      stderr: `wasm-pqueue: cannot listen on 127.0.0.1:${port}: the port is already in use\n`,
    });
  });

  test("--redis without the redis package says how to get it", async () => {
    const url = `redis://127.0.0.1:${(await startServer()).port}`;
    const { code, stderr } = await cli.run(["serve", "-p", 0, "--redis", url, "--queue", "jobs"]);
    expect(code).toBe(1);
    expect(stderr).toContain('run "npm install redis"');
  });

  test("--dialect and --debug take effect, and a closed log does no harm", async () => {
    const server = await cli.serve(["--dialect", "barbershop-classic", "-d"]);
    expect(await exchange(server, "update 1 2\n")).toBe("OK\r\n");
    await eventually(() => expect(server.output.stderr).toContain('"update 1 2"'));
    server.child.stderr.destroy();
    expect(await exchange(server, "next\n")).toBe("1\r\n");
    expect((await server.stop("SIGTERM")).code).toBe(0);
  });

  test.each(["SIGINT", "SIGTERM"])("%s saves the queue and exits with 0", async (signal) => {
    const file = join(await scratchFolder(), "queue.txt");
    const server = await cli.serve(["-f", file]);
    const queue = await startClient(server);
    await Promise.all([queue.update("a", 1), queue.update("b", 2)]);
    expect(await server.stop(signal)).toMatchObject({ code: 0, stderr: "" });
    expect(await readFile(file, "utf8")).toBe("b 2\na 1\n");
  });

  test("a last snapshot that fails is reported in the exit code", async () => {
    const folder = join(await scratchFolder(), "data");
    await mkdir(folder);
    const server = await cli.serve(["-f", join(folder, "queue.txt")]);
    await rm(folder, { recursive: true });
    const { code, stderr } = await server.stop("SIGTERM");
    expect(code).toBe(1);
    expect(stderr).toContain("cannot write");
  });

  test("a damaged snapshot stops the start with its line number", async () => {
    const file = join(await scratchFolder(), "queue.txt");
    await writeFile(file, "a 1\nb two\n");
    const { code, stderr } = await cli.run(["serve", "-p", 0, "-f", file]);
    expect(code).toBe(1);
    expect(stderr).toContain(`${file}, line 2: the score must be`);
    expect(await readFile(file, "utf8")).toBe("a 1\nb two\n");
  });

  test("kill -9 during a snapshot leaves the last complete one, and the journal", async () => {
    const folder = await scratchFolder();
    const file = join(folder, "queue.txt");
    const count = 200_000;
    const saved = Array.from({ length: count }, (_, index) => `item${index} ${index % 9}\n`).join(
      "",
    );
    await writeFile(file, saved);
    const server = await cli.serve(["-f", file, "-s", 0]);
    await (await startClient(server)).update("answered", 100);

    const isPartlyWritten = (name) =>
      name.endsWith(".tmp") && statSync(join(folder, name), { throwIfNoEntry: false })?.size > 0;
    const watcher = watch(folder, () => {
      if (readdirSync(folder).some(isPartlyWritten)) server.child.kill("SIGKILL");
    });
    onTestFinished(() => watcher.close());
    await server.stop("SIGTERM");
    watcher.close();
    expect(readdirSync(folder).some(isPartlyWritten)).toBe(true);
    expect((await readFile(file, "utf8")) === saved).toBe(true);

    const restarted = await startClient(await cli.serve(["-f", file, "-s", 0]));
    expect(await restarted.stats()).toMatchObject({ items: count + 1, pools: 10 });
    expect(await restarted.next()).toBe("answered");
    expect(await restarted.next()).toBe("item8");
    expect(await readdir(folder)).toEqual(["queue.txt", "queue.txt.journal"]);
  });

  test("long items get an error reply before they exhaust the heap", async () => {
    const queue = await startClient(await cli.serve([], ["--max-old-space-size=200"]));
    const fill = async () => {
      for (let round = 0; round < 1000; round++) {
        const items = Array.from({ length: 100 }, (_, index) =>
          `${round}/${index}/`.padEnd(4000, "x"),
        );
        await Promise.all(items.map((item) => queue.update(item, 1)));
      }
    };
    await expect(fill()).rejects.toThrow("Queue is full: its items fill the memory");
    expect(await queue.next()).toMatch(/^0\/0\/x+$/);
    await queue.update("fits-again", 1);
  });
});
