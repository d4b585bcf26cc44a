import { spawnSync } from "node:child_process";
import { chown, readdir, readFile, rename, rm, stat, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { eventually, exchange, scratchFolder, startClient } from "../net/support.ts";
import { makeCertificate } from "../support/certificate.ts";
import { startProxy } from "../support/proxy.ts";
import { startRedis } from "../support/redis-server.ts";
import { findProgram, needOpenSsl, needRedis, optional } from "../support/requirements.ts";
import { useCli } from "./support.ts";

const cli = useCli({ withRedisPackage: true });
const newFile = async () => join(await scratchFolder(), "queue.txt");

describe.skipIf(process.platform === "win32")("the snapshot file", () => {
  test("SIGHUP saves it, and the server goes on", async () => {
    const file = await newFile();
    const server = await cli.serve(["--file", file]);
    await exchange(server, "UPDATE a 1\n");
    server.child.kill("SIGHUP");
    await eventually(async () => expect(await readFile(file, "utf8")).toBe("a 1\n"));
    expect(await exchange(server, "PEEK\n")).toBe("+a\r\n");
  });

  test("SIGHUP during the start saves it once it has loaded", async () => {
    const file = await newFile();
    await writeFile(file, "a   1\n");
    // The first socket to listen is the file's lock, which is taken before the file is read.
    const hook = `${file}.cjs`;
    await writeFile(
      hook,
      `const { prototype } = require("node:net").Server;
      const { listen } = prototype;
      prototype.listen = function (...args) {
        prototype.listen = listen;
        process.kill(process.pid, "SIGHUP");
        return listen.apply(this, args);
      };`,
    );
    const server = await cli.serve(["--file", file, "--sync", 0], ["--require", hook]);
    await eventually(async () => expect(await readFile(file, "utf8")).toBe("a 1\n"));
    expect(await exchange(server, "PEEK\n")).toBe("+a\r\n");
  });

  test("a second server is refused by any path, but not after kill -9", async () => {
    const file = await newFile();
    await writeFile(file, "a 1\n");
    await symlink(file, `${file}.link`);
    const first = await cli.serve(["--file", file]);
    for (const path of [file, `${file}.link`, `${dirname(file)}/./queue.txt`]) {
      const { code, stderr } = await cli.run(["serve", "-p", 0, "--file", path]);
      expect([code, stderr]).toEqual([1, expect.stringContaining("another server is using it")]);
    }
    await first.stop("SIGKILL");
    expect(await exchange(await cli.serve(["--file", file]), "PEEK\n")).toBe("+a\r\n");
    expect(await readdir(dirname(file))).toEqual(["queue.txt", "queue.txt.link"]);
  });

  test.each([
    ["deleted", (file) => rm(file)],
    ["emptied", (file) => writeFile(file, "")],
  ])("one that is %s after a save is written again", async (_how, spoil) => {
    const file = await newFile();
    const server = await cli.serve(["--file", file]);
    await exchange(server, "UPDATE a 1\n");
    server.child.kill("SIGHUP");
    await eventually(() => stat(file));
    // The next save begins only once this one has ended.
    await exchange(server, "PEEK\n");
    await spoil(file);
    expect((await server.stop("SIGTERM")).code).toBe(0);
    expect(await readFile(file, "utf8")).toBe("a 1\n");
  });

  test.each([
    ["renamed", (journal) => rename(journal, `${journal}.1`)],
    ["emptied", (journal) => writeFile(journal, "")],
  ])(
    "one whose journal is %s under load loses nothing to a later kill -9",
    async (_how, rotate) => {
      const file = await newFile();
      const server = await cli.serve(["--file", file, "--sync", 0]);
      const queue = await startClient(server);
      let count = 0;
      const push = (more) =>
        Promise.all(Array.from({ length: more }, () => queue.push(`job-${count++}`, 1)));
      await push(100);
      await rotate(`${file}.journal`);
      for (const end = Date.now() + 2500; Date.now() < end; ) await push(10);
      await push(2000);
      const { stderr } = await server.stop("SIGKILL");
      expect(stderr).toBe(
        `wasm-pqueue: warning: ${file}.journal was moved or changed, so the queue is saved again\n`,
      );
      const restarted = await startClient(await cli.serve(["--file", file]));
      expect((await restarted.counts()).ready).toBe(count);
    },
  );

  test.skipIf(process.getuid?.() !== 0)("root keeps its owner", async () => {
    const file = await newFile();
    await writeFile(file, "a 1\n");
    await chown(file, 12345, 23456);
    const { ino } = await stat(file);
    await (await cli.serve(["--file", file])).stop("SIGTERM");
    expect(await stat(file)).toMatchObject({
      uid: 12345,
      gid: 23456,
      ino: expect.not.toBeOneOf([ino]),
    });
  });
});

describe("control characters", () => {
  const item = "a\x1b[2J\x7f\u009b";
  const escaped = "a\\u001b[2J\\u007f\\u009b";
  const hasScript = optional(
    "script",
    process.platform === "linux" && findProgram("script"),
    "install util-linux",
  );

  test("both debug logs escape them, and a pipe gets the item as it is", async () => {
    const server = await cli.serve(["-d"]);
    const client = await cli.run(["client", "-d", "-p", server.port], `UPDATE ${item} 1\nNEXT\n`);
    expect(client.stdout).toBe(`+OK\n+${item}\n`);
    expect(client.stderr).toContain(escaped);
    await eventually(() => expect(server.output.stderr).toContain(escaped));
  });

  test.skipIf(!hasScript).each(["", "echo PEEK | "])(
    "a terminal gets them escaped (%#)",
    async (pipe) => {
      const server = await cli.serve();
      await exchange(server, `UPDATE ${item} 1\n`);
      const command = `${pipe}"${process.execPath}" "${cli.path()}" client -p ${server.port}`;
      const options = { input: "PEEK\nquit\n", encoding: "utf8", timeout: 60_000 };
      expect(spawnSync("script", ["-qec", command, "/dev/null"], options).stdout).toContain(
        `+${escaped}`,
      );
    },
  );
});

describe("access", () => {
  test.skipIf(!needOpenSsl())("a password from a file or the environment, by TLS", async () => {
    const folder = await scratchFolder();
    const { keyPath, certPath } = makeCertificate(folder);
    const passwordFile = join(folder, "password");
    await writeFile(passwordFile, "sésame\n");
    const flags = ["-d", "--tls-key", keyPath, "--tls-cert", certPath];
    const server = await cli.serve(flags, [], { WASM_PQUEUE_PASSWORD: "sésame" });
    const client = ["client", "-d", "-p", server.port, "--tls-ca", certPath];
    const admitted = await cli.run([...client, "--password-file", passwordFile], "SET a 1\n");
    const typed = await cli.run(client, "NEXT\nAUTH sésame\nNEXT\n");
    expect(admitted).toMatchObject({ code: 0, stdout: "+OK\n" });
    expect(typed.stdout).toMatch(/^-Authentication required.*\n\+OK\n\+a\n$/);
    expect(admitted.stderr + typed.stderr + server.output.stderr).not.toContain("same");
  });

  test("an empty password, or half of TLS, stops the start", async () => {
    await expect(cli.serve([], [], { WASM_PQUEUE_PASSWORD: "" })).rejects.toThrow("non-empty");
    await expect(cli.serve(["--password-file", await newFile()])).rejects.toThrow("cannot read");
    await expect(cli.serve(["--tls-key", "key.pem"])).rejects.toThrow("go together");
  });
});

test("the client prints what it has taken before it waits for more", async () => {
  const { port } = await cli.serve();
  const client = cli.start(["client", "-p", port]);
  client.child.stdin.end("SET a 1\nTAKE 600000\nTAKE 600000\n");
  await eventually(() => expect(client.output.stdout).toBe("+OK\n+a 1\n"));
});

test("the client waits for TAKE beyond its time-out", async () => {
  const { port } = await cli.serve();
  const { stdout } = await cli.run(
    ["client", "-p", port, "--timeout", 1],
    "SET a 1 1300\nTAKE 9000\n",
  );
  expect(stdout).toBe("+OK\n+a 1\n");
});

test.skipIf(!needRedis())(
  "a Redis that falls silent is logged, and connected to again",
  async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const proxy = await startProxy(redis);
    const server = await cli.serve(["--redis", proxy.url, "--queue", "jobs"]);
    const queue = await startClient(server);
    await queue.push("a", 1, { delayMs: 50 });
    const { token } = await queue.lease({ leaseMs: 600_000 });
    proxy.isSilent = true;
    await eventually(() => expect(server.output.stderr).toContain("silent for 5 s"));
    proxy.isSilent = false;
    await eventually(() => expect(server.output.stderr).toMatch(/: Redis at \S+ is back/));
    expect(await queue.ack(token)).toBe(true);
    expect((await server.stop("SIGTERM")).code).toBe(0);
  },
);
