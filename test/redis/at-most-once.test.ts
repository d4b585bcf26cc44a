import { setTimeout as sleep } from "node:timers/promises";
import { Cluster, Redis } from "ioredis";
import { createCluster, createSentinel } from "redis";
import { createClient as createClient5 } from "redis5";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { startProxy } from "../support/proxy.ts";
import { startRedis, startRedisCluster, startSentinel } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { drain, PATIENT } from "./helpers.ts";

const quietly = (client) => client.on("error", () => {});

async function owned(starting) {
  const started = await starting;
  onTestFinished(() => started.stop());
  return started;
}

function ioredis(...args) {
  const client = quietly(new Redis(...args));
  onTestFinished(() => client.disconnect());
  return client;
}

/** `via` is a proxy to put in the master's place. */
const THROUGH_SENTINEL = {
  async redis({ name, roots, master }, via) {
    const client = createSentinel({
      name,
      sentinelRootNodes: roots,
      nodeAddressMap: via && {
        [`${master.host}:${master.port}`]: { host: via.host, port: via.port },
      },
    });
    onTestFinished(() => client.destroy());
    return quietly(client).connect();
  },
  ioredis: ({ name, roots, master }, via) =>
    ioredis({
      name,
      sentinels: roots,
      natMap: via && { [`${master.host}:${master.port}`]: { host: via.host, port: via.port } },
    }),
};

/** A client of no known kind, which keeps each command for the test to send again. */
function recording(client) {
  const sent = [];
  const withCommandOptions = (options) => {
    const relay =
      (method) =>
      (...args) => {
        sent.push(() => client[method](...args));
        return client.withCommandOptions(options)[method](...args);
      };
    return { eval: relay("eval"), evalSha: relay("evalSha") };
  };
  return { isOpen: true, withCommandOptions, sent };
}

describe.skipIf(!needRedis())("a call runs at most once", PATIENT, () => {
  test.each(Object.entries(THROUGH_SENTINEL))(
    "by Sentinel and %s, when a reply is lost and when the master dies",
    async (_name, connect) => {
      const group = await owned(startSentinel());
      const proxy = await startProxy(group.master);
      const queue = new RedisQueue(await connect(group, proxy), "jobs", { timeoutMs: 20_000 });
      onTestFinished(() => queue.close());
      const admin = await group.master.connect();
      for (const item of "abcd") await queue.update(item, 1);
      await admin.configResetStat();
      const losingReply = async (call) => {
        await vi.waitFor(() => queue.peek(), PATIENT);
        proxy.loseNextReply = /update|next|take/;
        return call();
      };
      await losingReply(() => queue.update("a", 10));
      expect(await queue.score("a")).toBe(11n);
      expect(await losingReply(() => queue.next())).toBe("a");
      const lease = await losingReply(() => queue.lease({ leaseMs: 600_000 }));
      expect(lease.item).toBe("b");
      // Three calls sent twice, three peeks and one score.
      expect(await admin.info("commandstats")).toContain("cmdstat_evalsha:calls=10,");

      await admin.sendCommand(["WAIT", "1", "0"]);
      const replica = await group.replica.connect();
      await vi.waitUntil(() => replica.exists("wasm-pqueue:{jobs}:held"), PATIENT);
      await group.master.kill();
      const outcome = await queue.update("c", 5).then(
        () => "ran",
        (error) => error.mayHaveRun,
      );
      await vi.waitFor(() => queue.update("d", 0), PATIENT);
      expect({ ran: [6n], true: [1n, 6n], false: [1n] }[outcome]).toContain(await queue.score("c"));
      expect(await lease.ack()).toBe(true);
      expect(await drain(queue)).toEqual(["c", "d"]);
      const waiting = queue.popAsync({ timeoutMs: 8000 });
      await vi.waitUntil(
        async () => /blocked_clients:1/.test(await replica.info("clients")),
        PATIENT,
      );
      await queue.push("e", 2);
      expect(await waiting).toEqual(["e", 2n]);
    },
  );

  test("a batch that is sent again later, or after the next one, does not run", async () => {
    const client = await (await owned(startRedis())).connect();
    const resender = recording(client);
    const queue = new RedisQueue(resender, "jobs", { timeoutMs: 500 });
    expect(await queue.next()).toBeUndefined();
    const emptyPop = resender.sent.at(-1);
    await new RedisQueue(client, "jobs").update("a", 1);
    await emptyPop();
    await queue.update("a", 10);
    await expect(emptyPop()).rejects.toThrow("LATEBATCH");
    await sleep(600);
    await client.unlink(["batches", "callers"].map((part) => `wasm-pqueue:{jobs}:${part}`));
    await expect(resender.sent.at(-1)()).rejects.toThrow("LATEBATCH");
    expect(await queue.score("a")).toBe(11n);
  });

  test("the record keeps one batch for each recent caller", async () => {
    const client = await (await owned(startRedis())).connect();
    const resender = recording(client);
    const key = (part) => `wasm-pqueue:{jobs}:${part}`;
    for (let caller = 0; caller < 30; caller++) {
      const queue = new RedisQueue(resender, "jobs");
      for (const item of "ab") await queue.update(item, 1);
    }
    expect(await client.hLen(key("batches"))).toBe(30);
    const callers = await client.zRangeWithScores(key("callers"), 0, -1);
    expect(callers.at(-1).score - Date.now()).toBeLessThan(16_000);
    await client.zAdd(
      key("callers"),
      callers.map(({ value }) => ({ value, score: 1 })),
    );
    await new RedisQueue(resender, "jobs").next();
    expect([await client.hLen(key("batches")), await client.zCard(key("callers"))]).toEqual([1, 1]);
  });

  test.each([-1e9, 1e9])("a clock that is off by %i ms does no harm", async (skew) => {
    const client = await (await owned(startRedis())).connect();
    const wrong = vi.spyOn(Date, "now").mockReturnValue(Date.now() + skew);
    onTestFinished(() => wrong.mockRestore());
    const queue = new RedisQueue(recording(client), "jobs");
    for (const amount of [1, 2]) await queue.update("a", amount);
    wrong.mockRestore();
    expect(await queue.score("a")).toBe(3n);
    const [{ score }] = await client.zRangeWithScores("wasm-pqueue:{jobs}:callers", 0, 0);
    expect(score - Date.now()).toBeLessThan(16_000);
  });

  test("on a cluster, leases and waits work by either package", async () => {
    const { nodes } = await owned(startRedisCluster(2));
    const [{ url, host, port }] = nodes;
    const first = await quietly(createCluster({ rootNodes: [{ url }] })).connect();
    const second = quietly(new Cluster([{ host, port }]));
    onTestFinished(() => void [first.destroy(), second.disconnect()]);
    const queues = [first, second].map((client) => new RedisQueue(client, "jobs"));
    for (const [taker, giver] of [queues, queues.toReversed()]) {
      const waiting = taker.lease({ leaseMs: 600_000, timeoutMs: 8000 });
      await sleep(100);
      await giver.update("a", 1);
      expect(await giver.ack((await waiting).token)).toBe(true);
    }
    await Promise.all(queues.map((queue) => queue.close()));
  });
});

describe.skipIf(!needRedis())("waiting on Redis", PATIENT, () => {
  test("a call that waits sends nothing meanwhile, and outlasts its connection", async () => {
    const client = await (await owned(startRedis())).connect();
    const queue = new RedisQueue(client, "jobs");
    const waiting = queue.popAsync();
    const untilBlocked = () =>
      vi.waitUntil(async () => /blocked_clients:1/.test(await client.info("clients")), PATIENT);
    await untilBlocked();
    await client.configResetStat();
    await sleep(300);
    expect(await client.info("commandstats")).not.toMatch(/cmdstat_(eval|xread)/);
    await client.sendCommand(["CLIENT", "KILL", "TYPE", "normal"]);
    await untilBlocked();
    await new RedisQueue(client, "jobs").update("a", 1);
    expect(await waiting).toEqual(["a", 1n]);
    // The second connection ends by itself.
    await vi.waitUntil(async () => (await client.clientList()).length === 1, PATIENT);
  });

  test("out of memory, jobs can still be leased, extended, released and acknowledged", async () => {
    const client = await (await owned(startRedis())).connect();
    const queue = new RedisQueue(client, "jobs");
    await queue.push("a", 1);
    await client.configSet("maxmemory", "1");
    await expect(queue.push("b", 1)).rejects.toThrow("OOM");
    const lease = await queue.lease({ leaseMs: 600_000 });
    expect([await lease.extend(600_000), await lease.release({ delayMs: 5 })]).toEqual([
      true,
      true,
    ]);
    expect(await (await queue.lease({ leaseMs: 600_000 })).ack()).toBe(true);
  });

  test("a user who may not read the notification stream is told so", async () => {
    const redis = await owned(startRedis());
    const admin = await redis.connect();
    const client = await redis.connect();
    for (const command of ["xread", "xrevrange"]) {
      await admin.aclSetUser("default", [`-${command}`]);
      const queue = new RedisQueue(client, "jobs");
      await expect(queue.popAsync()).rejects.toThrow(new RegExp(command, "i"));
      await queue.close();
    }
  });

  test.each(["Redis", "Cluster"])("a wait outlasts the time-outs of ioredis's %s", async (kind) => {
    const redisOptions = { commandTimeout: 300, socketTimeout: 300 };
    const isCluster = kind === "Cluster";
    const started = await owned(isCluster ? startRedisCluster(2) : startRedis());
    const { host, port } = isCluster ? started.nodes[0] : started;
    const client = isCluster
      ? new Cluster([{ host, port }], { redisOptions })
      : new Redis({ host, port, ...redisOptions });
    onTestFinished(() => quietly(client).disconnect());
    const queue = new RedisQueue(quietly(client), "jobs");
    onTestFinished(() => queue.close());
    const late = sleep(1500).then(() => queue.push("a", 1));
    expect(await Promise.all([queue.popAsync(), late])).toEqual([["a", 1n], undefined]);
  });

  test("redis 5 has no key prefix", async () => {
    const { url, connect } = await owned(startRedis());
    const client = await createClient5({ url, keyPrefix: "app:" }).connect();
    await new RedisQueue(client, "jobs").update("a", 1);
    client.destroy();
    expect(await (await connect()).keys("wasm-pqueue:{jobs}:*")).toHaveLength(4);
  });
});
