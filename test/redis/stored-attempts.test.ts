import { describe, expect, test, vi } from "vitest";
import fixture from "../fixtures/redis-layout-1-attempts.json" with { type: "json" };
import heldFixture from "../fixtures/redis-layout-1-held.json" with { type: "json" };
import { needRedis } from "../support/requirements.ts";
import { openQueue, ownRedis, PACKAGES } from "./clients.ts";
import {
  AT_ONCE,
  commandsDuring,
  dumpAll,
  HOUR,
  listed,
  loadKeys,
  MAX,
  PATIENT,
} from "./helpers.ts";

const key = (part) => `wasm-pqueue:{jobs}:${part}`;

const JOBS = {
  ready: ["retried 5 1", "fresh 1 0"],
  delayed: ["later -7 1"],
  leased: ["running 9 1", "doomed 8 2"],
  dead: [`poison ${-MAX} 2`, "naïve 3 1"],
};

/** Makes what the fixture holds, and gives the tokens of its leases. */
async function makeJobs(queue) {
  const lease = () => queue.lease({ ...AT_ONCE, maxAttempts: 2 });
  const leaseNew = (item, score) => queue.push(item, score).then(lease);
  await (await leaseNew("poison", -MAX)).release();
  await (await lease()).release();
  await (await leaseNew("naïve", 3)).fail();
  await (await leaseNew("later", -7)).release({ delayMs: HOUR });
  const running = await leaseNew("running", 9);
  await (await leaseNew("doomed", 8)).release();
  const doomed = await lease();
  await (await leaseNew("retried", 5)).release();
  await queue.push("fresh", 1);
  return [running.token, doomed.token];
}

async function expectJobs(queue, tokens) {
  expect(await queue.counts()).toEqual({ ready: 2, delayed: 1, leased: 2, dead: 2 });
  expect(await listed(queue)).toEqual(JOBS);
  expect(await queue.lease(AT_ONCE)).toMatchObject({ item: "retried", attempts: 2 });
  for (const token of tokens) expect(await queue.release(token)).toBe(true);
  expect(await queue.revive("naïve")).toBe(true);
  expect(await listed(queue)).toMatchObject({
    ready: ["running 9 1", "naïve 3 0", "fresh 1 0"],
    dead: [JOBS.dead[0], "doomed 8 2"],
  });
}

describe.skipIf(!needRedis())("the keys of attempts and dead entries", PATIENT, () => {
  // Users hold keys like the fixtures'. Never edit one: add another for a new layout.
  test("open whole", async () => {
    const { admin } = await ownRedis();
    await loadKeys(admin, "jobs", fixture.keys);
    await expectJobs(openQueue(admin), ["first-token.1", "final-token.2.last"]);
  });

  test("are written as the fixture has them", async () => {
    const { admin } = await ownRedis();
    const tokens = await makeJobs(openQueue(admin));
    const stored = {};
    for (const [part, content] of Object.entries(fixture.keys)) {
      stored[part] = Array.isArray(content)
        ? (await admin.zRangeWithScores(key(part), 0, -1)).map(({ value, score }) => [
            value,
            part === "held" && score < MAX ? 32503680000000 : score,
          ])
        : await admin.hGetAll(key(part));
    }
    stored.meta.created = fixture.keys.meta.created;
    const text = JSON.stringify(stored)
      .replaceAll(tokens[0].split(".")[0], "first-token")
      .replaceAll(tokens[1].split(".")[0], "final-token");
    expect(JSON.parse(text)).toEqual(fixture.keys);
    expect(await admin.dbSize()).toBe(Object.keys(fixture.keys).length);
  });

  test("are added to a queue that was stored without them", async () => {
    const { admin } = await ownRedis();
    await loadKeys(admin, "jobs", heldFixture.keys);
    const queue = openQueue(admin);
    expect(await queue.counts()).toEqual({ ready: 3, delayed: 1, leased: 1, dead: 0 });
    expect(await queue.fail("live-token")).toBe(true);
    expect(await listed(queue)).toEqual({
      ready: ["ready 5 0", "due 5 0", "expired 5 1"],
      delayed: ["later -7 0"],
      leased: [],
      dead: ["leased 9 1"],
    });
  });

  test("are right for the first call after thousands of leases have run out", async () => {
    const { admin } = await ownRedis();
    const queue = openQueue(admin);
    const items = Array.from({ length: 2500 }, (_, id) => `job-${id}`);
    await Promise.all(items.map((item) => queue.push(item, 1)));
    const lease = (_, id) => queue.lease({ ...AT_ONCE, maxAttempts: 1 + (id % 2) });
    await Promise.all(items.map(lease));
    const leases = (await admin.zRange(key("held"), 0, -2)).map((value) => ({ value, score: 1 }));
    await admin.zAdd(key("held"), leases);
    expect(await queue.remove(items.at(-1))).toBe(true);
    expect(await queue.counts()).toEqual({ ready: 1249, delayed: 0, leased: 0, dead: 1250 });
    expect(await queue.list("dead")).toHaveLength(1000);
    expect((await listed(queue)).dead).toEqual(
      items.filter((_, id) => id % 2 === 0).map((item) => `${item} 1 1`),
    );
  });

  // test/releases/redis.test.ts holds these figures to those from before there were attempts.
  test("cost a queue that never leases no command and no key", async () => {
    const { admin } = await ownRedis();
    const queue = openQueue(admin);
    const cost = async (call) => {
      const { evalsha, ...inScript } = await commandsDuring(admin, call);
      expect(evalsha).toBe(1);
      return Object.values(inScript).reduce((sum, count) => sum + count);
    };
    const costs = async () => ({
      push: await cost(() => queue.push("a", 1)),
      update: await cost(() => queue.update("a", 1)),
      next: await cost(() => queue.next()),
    });
    await queue.push("last", 0);
    expect(await costs()).toEqual({ push: 13, update: 16, next: 11 });
    await queue.push("later", 0, { delayMs: HOUR });
    expect(await costs()).toEqual({ push: 17, update: 18, next: 13 });
    expect(await admin.exists(["attempts", "dead", "remains"].map(key))).toBe(0);
  });
});

describe.skipIf(!needRedis()).each(PACKAGES)("stored jobs, on %s,", PATIENT, (_name, connect) => {
  test.each(["append-only file", "snapshot"])("outlast a crash, in the %s", async (medium) => {
    const { redis, admin } = await ownRedis({ appendOnly: medium !== "snapshot" });
    const queue = openQueue(await connect(redis));
    const tokens = await makeJobs(queue);
    if (medium === "snapshot") await admin.sendCommand(["SAVE"]);
    await redis.kill();
    await redis.start();
    await vi.waitFor(() => queue.peek(), PATIENT);
    await expectJobs(queue, tokens);
  });

  test.each([
    ["every state", 9, makeJobs],
    ["one delay", 3, (queue) => queue.push("a", 1, { delayMs: HOUR })],
    ["one lease", 3, (queue) => queue.push("a", 1).then(() => queue.lease(AT_ONCE))],
    ["one dead entry", 3, (queue) => leaseAnd("fail", queue)],
    ["one retry", 5, (queue) => leaseAnd("release", queue)],
  ])("of %s are refused when any key or two are gone", async (_what, keyCount, fill) => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    const parts = Object.keys(fixture.keys).map(key);
    await fill(openQueue(client));
    const keys = (await admin.keys("*")).filter((name) => parts.includes(name));
    expect(keys).toHaveLength(keyCount);
    for (const [index, first] of keys.entries()) {
      for (const second of keys.slice(index)) {
        await admin.flushAll();
        const user = openQueue(client);
        await fill(user);
        await admin.del([first, second]);
        const before = await dumpAll(admin);
        for (const queue of [user, openQueue(client)]) {
          const calls = [() => queue.next(), () => queue.update("b", 1), () => queue.counts()];
          for (const call of calls) {
            await expect(call(), `${first} ${second}`).rejects.toThrow(/BADQUEUE.* deleted/);
          }
        }
        expect(await dumpAll(admin)).toEqual(before);
      }
    }
  });

  test("need none of the keys that only pass messages", async () => {
    const { redis, admin } = await ownRedis();
    const queue = openQueue(await connect(redis));
    await queue.popAsync({ timeoutMs: 50 });
    const tokens = await makeJobs(queue);
    for (const part of ["bell", "waiters", "batches", "callers"]) {
      await admin.del(key(part));
      await queue.remove("nothing");
    }
    await expectJobs(queue, tokens);
  });

  test.each(["attempts", "dead", "remains"])(
    "leave another program's %s key alone",
    async (part) => {
      const { redis, admin } = await ownRedis();
      const queue = openQueue(await connect(redis));
      await queue.push("a", 1);
      const lease = await queue.lease(AT_ONCE);
      await admin.set(key(part), "somebody's data");
      for (const settle of [lease.fail, lease.release]) {
        await expect(settle()).rejects.toThrow("WRONGTYPE");
      }
      expect(await admin.getDel(key(part))).toBe("somebody's data");
      expect(await lease.ack()).toBe(true);
    },
  );

  test("can die, be listed and be revived while Redis is out of memory", async () => {
    const { redis, admin } = await ownRedis();
    const queue = openQueue(await connect(redis));
    const tokens = await makeJobs(queue);
    await admin.configSet("maxmemory", "1");
    await expectJobs(queue, tokens);
  });
});

async function leaseAnd(settle, queue) {
  await queue.push("a", 1);
  await (await queue.lease(AT_ONCE))[settle]();
}
