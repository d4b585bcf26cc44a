import { setTimeout as sleep } from "node:timers/promises";
import { createClient as createClient5 } from "redis5";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { needRedis } from "../support/requirements.ts";
import { openQueue, ownRedis, PACKAGES, untilBlocked } from "./clients.ts";
import { AT_ONCE, commandsDuring, HOUR, PATIENT } from "./helpers.ts";

const key = (part) => `wasm-pqueue:{jobs}:${part}`;

/**
 * Aborts before the periodic check, and without the last check that a time-out makes. So only a
 * notification can end the wait with an entry.
 */
const onlyIfWoken = () => ({ signal: AbortSignal.timeout(8000) });

async function expectWoken(admin, queue, wake = () => queue.push("a", 1)) {
  const waiting = queue.popAsync(onlyIfWoken());
  await untilBlocked(admin);
  expect((await Promise.all([waiting, wake()]))[0]).toEqual(["a", 1n]);
}

describe.skipIf(!needRedis()).each(PACKAGES)("a waiter on %s", PATIENT, (_name, connect) => {
  test("is woken in whichever database its client has selected", async () => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis, { database: 2, db: 2 });
    for (const database of [3, 0, 2]) {
      await client.select(database);
      const queue = openQueue(client);
      await expectWoken(admin, queue);
      await queue.close();
      await untilBlocked(admin, 0);
    }
  });

  test("follows a client that selects between two waits", async () => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    const queue = openQueue(client);
    await expectWoken(admin, queue);
    await client.select(3);
    await expectWoken(admin, queue);
  });

  test.each([{ keyPrefix: "app:" }, { RESP: 2, protocol: 2 }, { RESP: 3, protocol: 3 }])(
    "is woken with the client options %j",
    async (options) => {
      const { redis, admin } = await ownRedis();
      await expectWoken(admin, openQueue(await connect(redis, options)));
    },
  );

  test("is woken by a revival, a release, a short delay and a lease that was cut short", async () => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    const [queue, other] = [openQueue(client), openQueue(client)];
    const leased = () => other.push("a", 1).then(() => other.lease(AT_ONCE));
    await (await leased()).fail();
    await expectWoken(admin, queue, () => other.revive("a"));
    await expectWoken(admin, queue, (await leased()).release);
    await expectWoken(admin, queue, () => other.push("a", 1, { delayMs: 50 }));
    const { extend } = await leased();
    await expectWoken(admin, queue, () => extend(50));
  });

  test.each([[["bell"]], [["waiters"]], [["bell", "waiters"]]])(
    "is woken though the keys %j are lost",
    async (parts) => {
      const { redis, admin } = await ownRedis();
      const queue = openQueue(await connect(redis));
      await expectWoken(admin, queue);
      await expectWoken(admin, queue, () =>
        admin.del(parts.map(key)).then(() => queue.push("a", 1)),
      );
    },
  );

  test("is woken though the waiters named before it have died", async () => {
    const { redis, admin } = await ownRedis();
    const queue = openQueue(await connect(redis));
    const gone = Array.from({ length: 20 }, (_, id) => ({ value: `gone${id}`, score: 2 ** 50 }));
    await admin.zAdd(key("waiters"), gone);
    await expectWoken(admin, queue);
  });

  test("is woken after a restart in which Redis forgot it", async () => {
    const { redis, admin } = await ownRedis();
    const queue = openQueue(await connect(redis));
    const options = onlyIfWoken();
    const working = (async () => {
      for (;;) {
        const entry = await queue.popAsync(options).catch(() => undefined);
        if (entry || options.signal.aborted) return entry;
      }
    })();
    await untilBlocked(admin);
    await redis.kill();
    await redis.start();
    await openQueue(await redis.connect()).push("a", 1);
    expect(await working).toEqual(["a", 1n]);
  });

  test("checks once more before it times out, and so do those behind it", async () => {
    const { redis, admin } = await ownRedis();
    const queue = openQueue(await connect(redis));
    await admin.aclSetUser("mute", ["on", ">test", "~*", "+@all", "-xadd"]);
    const mute = openQueue(await redis.connect({ username: "mute", password: "test" }));
    const waits = [queue.popAsync({ timeoutMs: 2500 }), queue.popAsync({ timeoutMs: 2000 })];
    await untilBlocked(admin);
    await Promise.all([mute.push("a", 2), mute.push("b", 1)]);
    expect((await Promise.all(waits)).map(([item]) => item).sort()).toEqual(["a", "b"]);
  });

  test("among 100 is woken alone, and not at all for an extension or a far delay", async () => {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    const producer = openQueue(client);
    await producer.push("held", 1);
    const held = await producer.lease(AT_ONCE);
    const done = [];
    const workers = Array.from({ length: 100 }, () => openQueue(client));
    const working = workers.map(async (queue) => {
      const take = () => queue.lease({ leaseMs: 30_000 }).catch(() => undefined);
      for (let lease = await take(); lease; lease = await take()) {
        await lease.ack();
        done.push(lease.item);
      }
    });
    const untilIdle = () =>
      vi.waitUntil(async () => (await admin.zCard(key("waiters"))) === 100, PATIENT);
    const job = (options) => async (item) => {
      await producer.push(item, 1, options);
      await vi.waitUntil(() => done.includes(item), PATIENT);
    };
    // A median, since every waiter also checks the queue by itself every ten seconds.
    async function scriptRuns(action) {
      const runs = [];
      for (let round = 0; round < 5; round++) {
        await untilIdle();
        const calls = await commandsDuring(admin, async () => {
          await action(`job-${done.length}`);
          await untilIdle();
          await sleep(round === 2 ? 700 : 50);
        });
        runs.push(calls.evalsha);
      }
      return runs.sort((a, b) => a - b)[2];
    }
    await untilBlocked(admin, 100);
    expect(await scriptRuns(job({}))).toBeLessThanOrEqual(15);
    expect(await scriptRuns(job({ delayMs: 30 }))).toBeLessThanOrEqual(15);
    expect(await scriptRuns(() => held.extend(HOUR))).toBe(1);
    expect(await scriptRuns(() => held.extend(9000))).toBe(1);
    await held.ack();
    expect(await scriptRuns(() => producer.push("far", 1, { delayMs: HOUR }))).toBe(1);

    const burst = Array.from({ length: 300 }, (_, id) => `burst-${id}`);
    const calls = await commandsDuring(admin, () => Promise.all(burst.map(job({}))));
    expect(calls.evalsha).toBeLessThanOrEqual(15 * burst.length);
    expect(done.slice(10).sort()).toEqual(burst.sort());
    await Promise.all([...workers.map((queue) => queue.close()), ...working]);
  });
});

test.skipIf(!needRedis())("a waiter on redis 5 is woken after a select", PATIENT, async () => {
  const { redis, admin } = await ownRedis();
  const client = await createClient5({ url: redis.url }).connect();
  onTestFinished(() => client.destroy());
  await client.select(3);
  await expectWoken(admin, openQueue(client));
});

test.skipIf(!needRedis())(
  "one wait on ioredis outlasts restart after restart",
  PATIENT,
  async () => {
    const { redis, admin } = await ownRedis();
    const queue = openQueue(await Object.fromEntries(PACKAGES).ioredis(redis));
    await expectWoken(admin, queue, async () => {
      for (let restarts = 0; restarts < 3; restarts++) {
        await redis.kill();
        await redis.start();
        await vi.waitFor(async () => expect(await admin.zCard(key("waiters"))).toBe(1), PATIENT);
        await untilBlocked(admin);
      }
      await queue.push("a", 1);
    });
  },
);
