import { createClient, createClientPool, RESP_TYPES } from "redis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { RedisQueue, RedisQueueError } from "../../src/redis/index.ts";
import { type RedisClient, type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { drain, freshName, MAX, PATIENT } from "./helpers.ts";

describe("new RedisQueue", () => {
  const idle = createClient();

  test.each([
    ["no client", [undefined, "a"], TypeError, /client must be .* got undefined/],
    ["a URL", ["redis://:secret@127.0.0.1", "a"], TypeError, /got a string$/],
    ["a promise", [Promise.resolve(idle), "a"], TypeError, /await it first/],
    ["another library's client", [{ eval() {} }, "a"], TypeError, /"redis" package/],
    ["no name", [idle], TypeError, /name must be a string, got undefined/],
    ["an empty name", [idle, ""], RangeError, /name must be non-empty/],
    ["a lone surrogate", [idle, "a\ud800"], RangeError, /well-formed/],
    ["null options", [idle, "a", null], TypeError, /options must be an object/],
    ["an unknown option", [idle, "a", { timeout: 1 }], TypeError, /Unknown option "timeout"/],
    ["no time at all", [idle, "a", { timeoutMs: 0 }], RangeError, /timeoutMs .* got 0/],
    ["too much time", [idle, "a", { timeoutMs: 2 ** 31 }], RangeError, /timeoutMs/],
    ["a size in a string", [idle, "a", { maxSize: "5" }], TypeError, /maxSize .* got "5"/],
    ["a fractional size", [idle, "a", { maxSize: 1.5 }], RangeError, /maxSize .* got 1.5/],
  ])("refuses %s", (_, args, type, message) => {
    expect(() => new RedisQueue(...args)).toThrow(type);
    expect(() => new RedisQueue(...args)).toThrow(message);
  });

  test("a client that was never connected gives a clear error", async () => {
    await expect(new RedisQueue(idle, "a").peek()).rejects.toMatchObject({
      name: "RedisQueueError",
      message: expect.stringContaining("connect()"),
      mayHaveRun: false,
    });
  });
});

describe.skipIf(!needRedis())("RedisQueue", PATIENT, () => {
  let redis: RedisServer;
  let client: RedisClient;
  const openMany = (count, name, options) =>
    Promise.all(
      Array.from(
        { length: count },
        async () => new RedisQueue(await redis.connect(), name, options),
      ),
    );

  beforeAll(async () => {
    redis = await startRedis();
    client = await redis.connect();
  }, PATIENT.timeout);
  afterAll(() => redis?.stop());

  test.each([1n, -1n])("scores are exact up to %s × (2^53 − 1), and stop there", async (sign) => {
    const queue = new RedisQueue(client, freshName());
    await expect(queue.update("a", sign * (MAX + 1n))).rejects.toThrow(RangeError);
    await queue.update("a", sign * MAX);
    await expect(queue.update("a", sign * 2n)).rejects.toThrow(
      `amount ${sign * 2n} would take the score of "a" to ${sign * (MAX + 2n)}`,
    );
    // This amount is odd and beyond 2^53, so no double holds it.
    await queue.update("a", -sign * (2n * MAX - 1n));
    expect(await queue.score("a")).toBe(-sign * (MAX - 1n));
    await queue.update("b", -sign * MAX);
    expect(await queue.stats()).toMatchObject({ updates: 3, items: 2, pools: 2 });
  });

  test("items of megabytes pass whole", async () => {
    const queue = new RedisQueue(client, freshName());
    const items = [..."cba"].map((letter) => `${letter}é`.repeat(400_000));
    await Promise.all(items.map((item) => queue.update(item, 1)));
    expect((await drain(queue)).map((item) => items.indexOf(item))).toEqual([0, 1, 2]);
  });

  test("maxSize refuses only new items, and holds across clients", async () => {
    const queues = await openMany(8, freshName(), { maxSize: 3 });
    const results = await Promise.allSettled(queues.map((each, id) => each.update(`i${id}`, 1)));
    const errors = results.flatMap(({ reason }) => reason ?? []);
    expect(errors).toEqual(
      Array(5).fill(new RedisQueueError("Queue is full: the entry limit is 3", false)),
    );
    const [queue] = queues;
    await queue.update(await queue.peek(), 1);
    await Promise.all([queue.next(), queue.update("late", 1)]);
    expect(await queue.stats()).toMatchObject({ updates: 5, items: 3 });
  });

  test("concurrent producers and consumers neither lose nor repeat a point", async () => {
    const queues = await openMany(24, freshName());
    const taken = [];
    await Promise.all(
      queues.map(async (queue, id) => {
        for (let round = 0; round < 50; round++) {
          await Promise.all([queue.update(`${id}/${round}`, round), queue.update("sum", -1)]);
          if (round % 2) taken.push(await queue.next());
        }
      }),
    );
    expect(await queues[0].score("sum")).toBe(-1200n);
    expect(await queues[0].stats()).toMatchObject({ updates: 2400, items: 601 });
    taken.push(...(await Promise.all(queues.map(drain))).flat());
    expect(taken).toHaveLength(1201);
    expect(new Set(taken).size).toBe(1201);
  });

  test("calls stay in order while another client flushes and reloads the script", async () => {
    const [queue] = await openMany(1, freshName());
    const reloader = new RedisQueue(client, freshName());
    await client.configResetStat();
    const items = Array.from({ length: 3000 }, (_, index) => `${3000 - index}`);
    const pending = [];
    for (const [index, item] of items.entries()) {
      pending.push(queue.update(item, 1));
      if (index % 100 === 0) await client.scriptFlush();
      if (index % 100 === 50) await reloader.peek();
    }
    await Promise.all(pending);
    expect(await client.info("errorstats")).toContain("NOSCRIPT");
    expect(await queue.stats()).toMatchObject({ updates: 3000, pools: 1 });
    expect(await Promise.all(items.map(() => queue.next()))).toEqual(items);
  });

  test("calls made together share round trips, and the script is sent once", async () => {
    const queue = new RedisQueue(client, freshName());
    await client.scriptFlush();
    await client.configResetStat();
    await Promise.all(Array.from({ length: 300 }, () => queue.update("a", 1)));
    const commands = await client.info("commandstats");
    expect(commands).toContain("cmdstat_evalsha:calls=3,");
    expect(commands).toContain("cmdstat_eval:calls=1,");
  });

  test("close() leaves the client and the entries", async () => {
    const queue = new RedisQueue(client, freshName());
    await Promise.all([queue.update("a", 1), queue.close()]);
    expect(await new RedisQueue(client, queue.name).next()).toBe("a");
  });

  test("a client's type mapping and key prefix are respected", async () => {
    const typeMapping = { [RESP_TYPES.BLOB_STRING]: Buffer };
    const mapped = await redis.connect({ keyPrefix: "app:", commandOptions: { typeMapping } });
    const queue = new RedisQueue(mapped, "mapped");
    await queue.update("é", 2);
    expect([await queue.score("é"), await queue.peek()]).toEqual([2n, "é"]);
    expect(await client.keys("app:wasm-pqueue:{mapped}:*")).toHaveLength(4);
    expect(await mapped.echo("x")).toBeInstanceOf(Buffer);
  });

  test("a pool of connections keeps the order too", async ({ onTestFinished }) => {
    const pool = createClientPool({ url: redis.url }, { minimum: 4 });
    await pool.connect();
    onTestFinished(() => pool.destroy());
    const queue = new RedisQueue(pool, freshName());
    const items = Array.from({ length: 600 }, (_, index) => `${index}`);
    await Promise.all(items.map((item) => queue.update(item, 1)));
    expect(await Promise.all(items.map(() => queue.next()))).toEqual(items);
  });
});
