import { setImmediate as nextTurn } from "node:timers/promises";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { startProxy } from "../support/proxy.ts";
import { type RedisClient, type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { drain, PATIENT } from "./helpers.ts";

const failure = (message, mayHaveRun) => ({
  name: "RedisQueueError",
  message: expect.stringMatching(message),
  mayHaveRun,
});

describe.skipIf(!needRedis())("RedisQueue when Redis is in trouble", PATIENT, () => {
  let redis: RedisServer;
  let client: RedisClient;
  let queue: RedisQueue;
  const untilBack = () => vi.waitFor(() => queue.peek(), PATIENT);

  beforeEach(async () => {
    redis = await startRedis({ appendOnly: true });
    client = await redis.connect();
    queue = new RedisQueue(client, "jobs");
  }, PATIENT.timeout);
  afterEach(() => redis?.stop());

  test.each(["as written", "rewritten"])("a crash keeps the append-only file, %s", async (how) => {
    for (const item of "zyxw") await queue.update(item, 5);
    if (how === "rewritten") {
      await client.bgRewriteAof();
      await vi.waitFor(async () => {
        expect(await client.info("persistence")).toContain("aof_rewrite_in_progress:0");
      }, PATIENT);
    }
    await Promise.all([queue.next(), queue.update("y", 0), queue.update("top", 2 ** 53 - 1)]);
    await redis.kill();
    await redis.start();
    await untilBack();
    await queue.update("a", 5);
    expect(await queue.stats()).toMatchObject({ updates: 7, items: 5, pools: 2 });
    expect(await queue.score("top")).toBe((1n << 53n) - 1n);
    expect(await drain(queue)).toEqual(["top", "x", "w", "y", "a"]);
  });

  test("a crash under load keeps every acknowledged update, and whole batches only", async () => {
    const updates = Array.from({ length: 20_000 }, (_, index) => queue.update(`${index}`, 1));
    const settled = Promise.allSettled(updates);
    await updates[500];
    await redis.kill();
    const results = await settled;
    await redis.start();
    await untilBack();
    const acknowledged = results.filter(({ status }) => status === "fulfilled").length;
    const doubtful = results.filter(({ reason }) => reason?.mayHaveRun).length;
    const stats = await queue.stats();
    expect(acknowledged).toBeLessThan(updates.length);
    expect([acknowledged, acknowledged + doubtful]).toContain(stats.items);
    expect(stats.updates).toBe(stats.items);
  });

  test("calls fail while Redis is down, are not replayed, and work when it is back", async () => {
    await queue.update("a", 1);
    await redis.kill();
    await vi.waitUntil(() => !client.isReady, PATIENT);
    for (const call of [() => queue.update("a", 100), () => queue.next(), () => queue.stats()]) {
      await expect(call()).rejects.toMatchObject(failure(/not connected/, false));
    }
    await redis.start();
    await untilBack();
    await queue.update("a", 1);
    expect(await queue.score("a")).toBe(2n);
  });

  test("an update whose reply is lost is not sent again", async () => {
    const proxy = await startProxy(redis);
    queue = new RedisQueue(await redis.connect({ url: proxy.url }), "jobs");
    await queue.update("a", 1);
    proxy.loseNextReply = true;
    await expect(queue.update("a", 10)).rejects.toMatchObject(failure(/may have taken/, true));
    await untilBack();
    expect(await queue.score("a")).toBe(11n);
  });

  test("a hung Redis times out, and the calls behind are never sent", async () => {
    await queue.update("a", 1);
    const hasty = new RedisQueue(client, "jobs", { timeoutMs: 50 });
    redis.freeze();
    const sent = hasty.update("a", 10);
    await nextTurn();
    const [first, second] = await Promise.allSettled([sent, hasty.update("a", 100)]);
    expect(first.reason).toMatchObject(failure(/within 50 ms/, true));
    expect(second.reason).toMatchObject(failure(/Not sent/, false));
    await hasty.close();
    redis.thaw();
    expect(await queue.score("a")).toBe(11n);
  });

  test("a NOSCRIPT that comes after the time-out does not revive the call", async () => {
    redis.freeze();
    const hasty = new RedisQueue(client, "jobs", { timeoutMs: 50 });
    await expect(hasty.update("a", 1)).rejects.toMatchObject(failure(/within 50 ms/, true));
    redis.thaw();
    await client.ping();
    expect(await queue.stats()).toMatchObject({ updates: 0 });
  });

  test("out of memory, updates are refused whole and the queue can be drained", async () => {
    for (const item of "abc") await queue.update(item, 1);
    await client.configSet("maxmemory", "1");
    const [popped, added, changed, stats] = await Promise.allSettled([
      queue.next(),
      queue.update("d", 1),
      queue.update("c", 1),
      queue.stats(),
    ]);
    expect(popped.value).toBe("a");
    expect(added.reason).toMatchObject(failure(/OOM/, false));
    expect(changed.reason).toMatchObject(failure(/OOM/, false));
    expect(stats.value).toMatchObject({ updates: 3, items: 2, pools: 1 });
    expect(await drain(queue)).toEqual(["b", "c"]);
  });

  test("a Redis that takes no writes refuses a pop without losing the item", async () => {
    await queue.update("a", 1);
    await client.configSet("min-replicas-to-write", "1");
    await expect(queue.next()).rejects.toMatchObject(failure(/NOREPLICAS/, false));
    await expect(queue.update("a", 1)).rejects.toMatchObject(failure(/NOREPLICAS/, false));
    expect(await queue.score("a")).toBe(1n);
  });

  test("the documented ACL is enough, and a narrower one never leaves half a write", async () => {
    const commands =
      "time hget hmget hlen hset hsetnx hdel hincrby zadd zrem zscore zrange zcard".split(" ");
    const rules = ["eval", "evalsha", ...commands].map((command) => `+${command}`);
    await client.aclSetUser("worker", ["on", ">test", "~wasm-pqueue:*", ...rules]);
    const worker = await redis.connect({ username: "worker", password: "test" });
    const limited = new RedisQueue(worker, "jobs");
    const work = () => [limited.update("a", 1), limited.next(), limited.update("b", 1)];
    await Promise.all([...work(), limited.update("b", 1), limited.stats()]);
    for (const command of commands) {
      await client.aclSetUser("worker", [...rules, `-${command}`]);
      for (const { status } of await Promise.allSettled(work())) expect(status).toBe("rejected");
      expect(await queue.stats()).toMatchObject({ updates: 3, items: 1, pools: 1 });
      expect(await queue.score("b")).toBe(2n);
    }

    await client.aclSetUser("worker", [...rules, "+xadd", "+xread", "+xrevrange"]);
    await limited.next();
    const waiting = limited.lease({ leaseMs: 600_000, timeoutMs: 8000 });
    await vi.waitUntil(async () => /blocked_clients:1/.test(await client.info("clients")), PATIENT);
    await limited.push("c", 1);
    expect(await (await waiting).ack()).toBe(true);
    await limited.close();
  });
});
