// work() beside a real server or Redis that is killed, comes back, or refuses the worker.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { work } from "../../src/async/index.ts";
import { ConnectionError } from "../../src/net/index.ts";
import { RedisQueue } from "../../src/redis/index.ts";
import { useCli } from "../cli/support.ts";
import { eventually, scratchFolder, startClient, startServer } from "../net/support.ts";
import { openQueue, ownRedis, PACKAGES, untilBlocked } from "../redis/clients.ts";
import { PATIENT } from "../redis/helpers.ts";
import { makeCertificate } from "../support/certificate.ts";
import { startProxy } from "../support/proxy.ts";
import { needOpenSsl, needRedis } from "../support/requirements.ts";

const JOBS = 1000;
const CONCURRENCY = 8;
const NOTHING = { ready: 0, delayed: 0, leased: 0, dead: 0 };
const cli = useCli();
const ignore = () => {};

async function ourServer() {
  const flags = ["--file", join(await scratchFolder(), "queue.txt")];
  let server = await cli.serve(flags);
  const { port } = server;
  return {
    target: { port },
    queue: await startClient(server, { reconnect: true }),
    kill: () => server.stop("SIGKILL"),
    async start() {
      server = await cli.serve([...flags, "--port", port]);
    },
  };
}

async function realRedis() {
  const { redis, admin } = await ownRedis({ appendOnly: true });
  const { url, kill, start } = redis;
  return { target: { url }, queue: new RedisQueue(admin, "jobs"), kill, start };
}

function startWorker(settings) {
  const script = fileURLToPath(new URL("./outage-worker.mjs", import.meta.url));
  const child = spawn(process.execPath, [
    script,
    JSON.stringify({ concurrency: CONCURRENCY, ...settings }),
  ]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const seen = { start: [], done: [], error: [], stderr: "" };
  createInterface(child.stdout).on("line", (line) => {
    const [event, detail] = line.split(" ");
    seen[event].push(detail);
  });
  child.stderr.on("data", (text) => {
    seen.stderr += text;
  });
  const closed = once(child, "close");
  /** Gives the exit code. A lease of ten minutes must not keep the process. */
  async function abort() {
    child.kill("SIGTERM");
    return (await Promise.race([closed, sleep(30_000, ["still running"], { ref: false })]))[0];
  }
  return { seen, abort };
}

describe.each([
  ["server", ourServer],
  ...(needRedis() ? ["redis", "ioredis"].map((kind) => [kind, realRedis]) : []),
])("a worker process with %s", (kind, open) => {
  test("loses no job to three kills, keeps its concurrency, and exits on abort", async () => {
    const { target, queue, kill, start } = await open();
    const items = Array.from({ length: JOBS }, (_, id) => `${id % 200 ? "job" : "long"}-${id}`);
    await Promise.all(items.map((item) => queue.push(item, 1)));
    const { seen, abort } = startWorker({ kind, ...target, leaseMs: 1500 });
    // The last outage outlasts the leases.
    for (const downMs of [0, 300, 2000]) {
      const { length } = seen.done;
      await vi.waitUntil(() => seen.done.length > length + 100, PATIENT);
      await kill();
      await sleep(downMs);
      await start();
    }
    await vi.waitFor(async () => expect(await queue.counts()).toEqual(NOTHING), PATIENT);
    expect([await abort(), seen.stderr]).toEqual([0, ""]);
    expect(new Set(seen.done)).toEqual(new Set(items));
    expect(Math.max(...seen.start)).toBe(CONCURRENCY);
    // Redis clients hold commands back through a short outage, so their workers may see no failure.
    if (kind === "server") expect(seen.error).toContain("ConnectionError");
  });

  test("settles a job that ended in an outage, and goes on after one while idle", async () => {
    const { target, queue, kill, start } = await open();
    await queue.push("long-1", 1);
    const { seen, abort } = startWorker({ kind, ...target, leaseMs: 600_000 });
    await vi.waitUntil(() => seen.start.length === 1, PATIENT);
    await kill();
    await vi.waitUntil(() => seen.done.length === 1, PATIENT);
    await start();
    await vi.waitFor(async () => expect(await queue.counts()).toEqual(NOTHING), PATIENT);
    await kill();
    await start();
    await vi.waitFor(() => queue.peek(), PATIENT);
    await Promise.all(Array.from({ length: CONCURRENCY }, (_, id) => queue.push(`long-${id}0`, 1)));
    await vi.waitUntil(() => seen.done.length === 1 + CONCURRENCY, PATIENT);
    expect([await abort(), seen.start.length, Math.max(...seen.start)]).toEqual([
      0,
      1 + CONCURRENCY,
      CONCURRENCY,
    ]);
  });

  test("exits on abort during an outage", async () => {
    const { target, queue, kill } = await open();
    await queue.push("long-1", 1);
    const { seen, abort } = startWorker({ kind, ...target, leaseMs: 600_000 });
    await vi.waitUntil(() => seen.start.length === 1, PATIENT);
    await kill();
    await vi.waitUntil(() => seen.error.length > 0, PATIENT);
    expect([await abort(), seen.done, seen.stderr]).toEqual([0, ["long-1"], ""]);
  });
});

describe("on the server, work() rejects for", () => {
  const failure = (queue) => work(queue, ignore, { concurrency: 3, onError: ignore });

  test("a lost client without reconnect", async () => {
    const server = await cli.serve();
    const outcome = failure(await startClient(server)).catch((error) => error);
    await sleep(100);
    await server.stop("SIGKILL");
    expect(await outcome).toBeInstanceOf(ConnectionError);
  });

  test("a missing password", async () => {
    const queue = await startClient(await startServer({ password: "one" }), { reconnect: true });
    await expect(failure(queue)).rejects.toThrow("Authentication required");
  });

  test("another dialect", async () => {
    const server = await startServer({ dialect: "barbershop" });
    await expect(failure(await startClient(server, { reconnect: true }))).rejects.toThrow("ERROR");
  });

  test("a password that has changed", async () => {
    const server = await startServer({ password: "one" });
    const queue = await startClient(server, { password: "one", reconnect: true });
    const outcome = failure(queue).catch(String);
    await server.close();
    await startServer({ port: server.port, password: "two" });
    expect(await outcome).toContain("refused the password");
  });

  test.skipIf(!needOpenSsl())("a certificate that is no longer trusted", async () => {
    const { key, cert } = makeCertificate(await scratchFolder());
    const other = makeCertificate(await scratchFolder());
    const server = await startServer({ tls: { key, cert } });
    const queue = await startClient(server, { tls: { ca: cert }, reconnect: true });
    const outcome = failure(queue).catch(String);
    await server.close();
    await startServer({ port: server.port, tls: { key: other.key, cert: other.cert } });
    expect(await outcome).toMatch(/certificate/);
  });
});

test("an ack whose reply is lost is repeated, and is not taken for a lost lease", async () => {
  const proxy = await startProxy(await startServer());
  const queue = await startClient(proxy, { reconnect: true });
  await Promise.all([queue.push("a", 2), queue.push("b", 1)]);
  const stop = new AbortController();
  const [ran, errors] = [[], []];
  const handler = ({ item }) => {
    ran.push(item);
    if (item === "a") proxy.loseNextReply = true;
    else stop.abort();
  };
  await work(queue, handler, { signal: stop.signal, onError: ({ name }) => errors.push(name) });
  expect([ran, errors, await queue.counts()]).toEqual([["a", "b"], ["ConnectionError"], NOTHING]);
});

test("in an outage one loop tries again, however many there are", async () => {
  const server = await startServer();
  const queue = await startClient(server, { reconnect: true });
  await server.close();
  const stop = new AbortController();
  const lease = vi.spyOn(queue, "lease");
  const working = work(queue, ignore, { concurrency: 50, signal: stop.signal, onError: ignore });
  await eventually(() => expect(lease.mock.calls.length).toBeGreaterThan(53));
  stop.abort();
  await working;
  expect(lease.mock.calls.length).toBeLessThan(70);
});

describe.skipIf(!needRedis()).each(PACKAGES)("with %s, work() rejects for", (_name, connect) => {
  test.each([
    ["NOPERM", (admin) => admin.aclSetUser("default", ["-evalsha", "-eval"])],
    ["BADQUEUE", (admin) => admin.hSet("wasm-pqueue:{jobs}:meta", "layout", "99")],
    ["client is closed", (_, client) => void (client.destroy ?? client.disconnect).call(client)],
  ])("%s", async (text, spoil) => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    await spoil(admin, client);
    await expect(work(openQueue(client), ignore, { onError: ignore })).rejects.toThrow(text);
  });

  test.each([
    ["has changed", { username: "worker", password: "one" }],
    ["is now needed", {}],
  ])("a password that %s", async (_what, login) => {
    const { redis, admin } = await ownRedis();
    await admin.aclSetUser("worker", ["on", ">one", "~*", "+@all"]);
    const queue = openQueue(await connect(redis, login));
    const outcome = work(queue, ignore, { onError: ignore }).catch(String);
    await untilBlocked(admin);
    await admin.aclSetUser(login.username ?? "default", ["resetpass", ">two"]);
    await admin.sendCommand(["CLIENT", "KILL", "TYPE", "normal"]);
    expect(await outcome).toMatch(/WRONGPASS|NOAUTH|unauthenticated/);
  });
});

test.skipIf(!needRedis())("work() rejects when Redis refuses the password of ioredis", async () => {
  const { redis, admin } = await ownRedis();
  await admin.configSet("requirepass", "one");
  const client = new Redis(redis.url, { password: "two" }).on("error", ignore);
  onTestFinished(() => client.disconnect());
  await expect(work(openQueue(client), ignore, { onError: ignore })).rejects.toThrow(
    /WRONGPASS|NOAUTH/,
  );
});
