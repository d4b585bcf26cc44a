// Callers that retry at once, stall, or shut down.

import { execFile } from "node:child_process";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { needRedis } from "../support/requirements.ts";
import { openQueue, ownRedis, PACKAGES } from "./clients.ts";
import { AT_ONCE, HOUR, listed, PATIENT } from "./helpers.ts";

function spin(ms) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

async function expectRefusedAfterATurn(call) {
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  await expect(call(), `${call}`).rejects.toThrow();
  expect(hasTurned, `${call}`).toBe(true);
}

describe.skipIf(!needRedis()).each(PACKAGES)("a caller on %s", PATIENT, (name, connect) => {
  test("that retries with no pause lets the client reconnect", async () => {
    const { redis } = await ownRedis({ appendOnly: true });
    const queue = openQueue(await connect(redis));
    await queue.push("a", 1);
    await redis.kill();
    let item = null;
    let restart = null;
    let errors = 0;
    while (item === null && errors < 2_000_000) {
      item = await queue.next().catch(() => null);
      errors++;
      restart ??= redis.start();
    }
    await restart;
    expect(item).toBe("a");
  });

  test("gets no refusal before the event loop has turned", async () => {
    const { redis } = await ownRedis();
    const queue = openQueue(await connect(redis));
    const bad = [
      () => queue.update("two words", 1),
      () => queue.update("a", 0.5),
      () => queue.score(""),
      () => queue.push("a", 1n << 53n),
      () => queue.list("lost"),
    ];
    const good = [() => queue.next(), () => queue.counts(), () => queue.lease(AT_ONCE)];
    for (const call of bad) await expectRefusedAfterATurn(call);
    await redis.kill();
    await queue.peek().catch(() => {});
    for (const call of good) await expectRefusedAfterATurn(call);
    await queue.close();
    for (const call of good) await expectRefusedAfterATurn(call);
  });

  test.each([
    ["before the call is sent", () => {}],
    ["as the call is sent", () => Promise.resolve()],
    ["while the answer comes", nextTurn],
  ])("that stalls %s, for longer than timeoutMs, gets its job", async (_when, pause) => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    const hasty = openQueue(client, { timeoutMs: 500 });
    for (const isScriptLost of [false, true]) {
      await openQueue(client).push("a", 1);
      if (isScriptLost) await admin.scriptFlush();
      const popping = hasty.next();
      const pausing = pause();
      if (pausing) await pausing;
      spin(600);
      expect(await popping).toBe("a");
    }
  });

  test("can settle its leases after close(), and take no more", async () => {
    const client = await connect((await ownRedis()).redis);
    const queue = openQueue(client);
    for (const item of "abcde") await queue.push(item, 1);
    const [a, b, c, d] = await Promise.all([..."abcd"].map(() => queue.lease(AT_ONCE)));
    await queue.close();
    const results = await Promise.all([a.ack(), b.release(), c.fail(), d.extend(HOUR), a.ack()]);
    expect(results).toEqual([true, true, true, true, false]);
    await expect(queue.lease(AT_ONCE)).rejects.toThrow("The queue is closed");
    expect(await listed(openQueue(client))).toEqual({
      ready: ["e 1 0", "b 1 1"],
      delayed: [],
      leased: ["d 1 1"],
      dead: ["c 1 1"],
    });
  });

  test("is held open by nothing, at whatever point of a wait it closes", async () => {
    const { redis } = await ownRedis();
    const worker = fileURLToPath(new URL("closing-worker.mjs", import.meta.url));
    const args = ["--import", "tsx", worker, name, redis.url];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 45_000 });
    expect(JSON.parse(stdout)).toEqual({ acknowledged: 30, connections: 1, timers: 0 });
  });
});
