// Today's client and server, each against the other of the last release.

import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ConnectionError, ReplyError } from "../../src/net/index.ts";
import { crlf, eventually, exchange, startClient, startServer } from "../net/support.ts";
import { createProject } from "../package/support/project.ts";
import { startProxy } from "../support/proxy.ts";
import { optional } from "../support/requirements.ts";
import { buildRelease, isInHistory } from "./support/install.ts";
import { SECOND } from "./support/releases.mjs";

const LONG = 600_000;
const hasHistory = optional("git", isInHistory(SECOND), "run the tests in a full git clone");

describe.skipIf(!hasHistory)(SECOND, () => {
  let folder = "";
  let released = null;

  beforeAll(async () => {
    folder = createProject();
    await buildRelease(SECOND, join(folder, SECOND));
    released = createRequire(join(folder, SECOND, "package.json"))("wasm-pqueue/net");
  }, 300_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  async function closedAfterTest(opening) {
    const resource = await opening;
    onTestFinished(() => resource.close());
    return resource;
  }
  const oldClient = ({ port }) => closedAfterTest(released.connect({ port }));

  /** `heard` has every command. */
  async function oldServer() {
    const heard = [];
    const onDebug = (line) => heard.push(...(/"(.*)"/.exec(line)?.slice(1) ?? []));
    return { ...(await closedAfterTest(released.createServer({ port: 0, onDebug }))), heard };
  }

  test.each(["pqueue", "barbershop", "barbershop-classic"])(
    "every released command keeps its reply in %s",
    async (dialect) => {
      const names =
        "UPDATE SET SCORE PEEK LEASE TAKE NEXT REMOVE ACK RELEASE EXTEND AUTH HELP INFO STATS";
      const tails = [
        "",
        "7",
        "7 1",
        "7 1 1",
        "8 0 0",
        "1 1 1 1",
        "0",
        "0 0",
        "600000 0",
        "-1 -1",
        "x y",
      ];
      tails.push("9 9223372036854775807", "9 9223372036854775807", "9 1 1000000000000001");
      const lines = names.split(" ").flatMap((name) => tails.map((tail) => `${name} ${tail}`));
      // What a short lease or delay gives later depends on the clock.
      const script = crlf(lines.filter((line) => !/^(SET 7 1 1|LEASE 7 1)$/.test(line)));
      const [before, now] = await Promise.all(
        [
          closedAfterTest(released.createServer({ port: 0, dialect })),
          startServer({ dialect }),
        ].map(async (server) =>
          (await exchange(await server, script))
            .replace(/[\da-f-]{36}/g, "TOKEN")
            .replace(/(uptime|version)[: ]\S+/g, "$1"),
        ),
      );
      expect(now).toBe(before);
      expect(now.split("\r\n").length).toBeGreaterThan(lines.length);
    },
  );

  test("its client leases from today's server, where the attempts count", async () => {
    const server = await startServer();
    const [old, current] = [await oldClient(server), await startClient(server)];
    const waiting = old.lease({ leaseMs: LONG });
    await old.push("a", 3, { delayMs: 30 });
    const lease = await waiting;
    expect([lease.item, lease.score]).toEqual(["a", 3n]);
    expect([await lease.extend(LONG), await lease.release()]).toEqual([true, true]);
    const second = await current.lease({ leaseMs: LONG });
    expect([second.attempts, await old.ack(second.token)]).toEqual([2, true]);
  });

  test("today's client leases from its server, in order, and asks the new way once", async () => {
    const server = await oldServer();
    const queue = await startClient(server);
    const lease = () => queue.lease({ leaseMs: LONG, timeoutMs: 0 });
    const calls = [queue.push("a", 1), lease(), queue.push("b", 2), lease(), queue.push("c", 3)];
    await queue.close();
    const [, first, , second] = await Promise.all(calls);
    expect([first, second]).toMatchObject([
      { item: "a", attempts: 1 },
      { item: "b", attempts: 1 },
    ]);
    expect([await first.ack(), await second.release()]).toEqual([true, true]);
    expect(server.heard.map((line) => line.split(" ")[0]).join(" ")).toBe(
      "SET CLAIM LEASE SET LEASE SET ACK RELEASE",
    );
  });

  test("it waits there too, and an abort at any moment takes nothing", async () => {
    const queue = await startClient(await oldServer());
    for (let turns = 0; turns < 20; turns++) {
      const controller = new AbortController();
      const outcome = queue.lease({ leaseMs: LONG, signal: controller.signal }).catch(String);
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      controller.abort("stop");
      expect(await outcome).toBe("stop");
    }
    const waiting = [queue.lease({ leaseMs: LONG }), queue.lease({ leaseMs: LONG })];
    await Promise.all([queue.push("a", 1, { delayMs: 30 }), queue.push("b", 1, { delayMs: 60 })]);
    expect((await Promise.all(waiting)).map(({ item }) => item)).toEqual(["a", "b"]);
  });

  test("only the new calls fail there, and they change nothing", async () => {
    const queue = await startClient(await oldServer());
    await Promise.all([queue.push("a", 2), queue.push("b", 1)]);
    const lease = await queue.lease({ leaseMs: LONG, maxAttempts: Infinity });
    const calls = {
      maxAttempts: () => queue.lease({ leaseMs: LONG, maxAttempts: 3 }),
      fail: () => lease.fail(),
      counts: () => queue.counts(),
      list: () => queue.list("ready"),
      revive: () => queue.revive("a"),
      pushIfAbsent: () => queue.pushIfAbsent("c", 3),
    };
    for (const [name, call] of Object.entries(calls)) {
      const error = await call().catch((reason) => reason);
      expect(error).toBeInstanceOf(ReplyError);
      expect(error.message).toContain(`does not support ${name}`);
    }
    expect([await lease.ack(), await queue.next()]).toEqual([true, "b"]);
  });

  test("a client that reconnects follows a server that is replaced, either way", async () => {
    let server = await startServer();
    const { port } = server;
    const proxy = await startProxy(server);
    const queue = await startClient(proxy, { reconnect: true });
    await queue.lease({ leaseMs: LONG, timeoutMs: 0 });
    for (const [start, attempts] of [
      [() => closedAfterTest(released.createServer({ port })), 1],
      [() => startServer({ port }), 2],
    ]) {
      proxy.loseNextReply = true;
      await expect(queue.peek()).rejects.toThrow(ConnectionError);
      await server.close();
      server = await start();
      const calls = [
        queue.push("a", 1),
        queue.lease({ leaseMs: LONG }),
        queue.push("b", 2),
        queue.next(),
      ];
      const [, lease, , next] = await Promise.all(calls);
      expect([lease.item, next, await lease.release()]).toEqual(["a", "b", true]);
      expect((await queue.lease({ leaseMs: LONG })).attempts).toBe(attempts);
    }
  });

  test("its JobQueue serves behind today's server, which refuses what that cannot do", async () => {
    const behind = await oldServer();
    const queue = await startClient(await startServer({ queue: await oldClient(behind) }));
    const waiting = queue.lease({ leaseMs: LONG });
    await eventually(() => expect(behind.heard.join()).toMatch(/LEASE \d+ [1-9]/));
    await Promise.all([queue.push("a", 2), queue.push("b", 1)]);
    const lease = await waiting;
    expect(lease).toMatchObject({ item: "a", attempts: 1 });
    await expect(queue.lease({ leaseMs: LONG, maxAttempts: 1 })).rejects.toThrow(
      "does not support maxAttempts",
    );
    await expect(lease.fail()).rejects.toThrow("does not support fail");
    expect([await lease.ack(), await queue.next()]).toEqual([true, "b"]);
  });
});
