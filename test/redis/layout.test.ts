import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import fixture from "../fixtures/redis-layout-1.json" with { type: "json" };
import { type RedisClient, type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { drain, dumpAll, loadKeys, MAX, PATIENT, storedKeys } from "./helpers.ts";

describe.skipIf(!needRedis())("the keys of a RedisQueue", PATIENT, () => {
  let redis: RedisServer;
  let client: RedisClient;
  let queue: RedisQueue;
  const key = (part) => `wasm-pqueue:{${fixture.tag}}:${part}`;

  const loadFixture = () => loadKeys(client, fixture.tag, fixture.keys);

  async function expectRefusedAndUntouched(message) {
    const before = await dumpAll(client);
    const calls = [queue.update("zip", 1), queue.next(), queue.peek(), queue.stats()];
    for (const { reason } of await Promise.allSettled(calls)) {
      expect(reason).toMatchObject({ message: expect.stringMatching(message), mayHaveRun: false });
    }
    expect(await dumpAll(client)).toEqual(before);
  }

  beforeAll(async () => {
    redis = await startRedis();
    client = await redis.connect();
  }, PATIENT.timeout);
  afterAll(() => redis?.stop());
  beforeEach(async () => {
    await client.flushAll();
    queue = new RedisQueue(client, fixture.name);
  });

  // Users hold keys like the fixture's. Never edit it: add one for a new layout.
  test("layout 1 opens, and takes new entries in order", async () => {
    await loadFixture();
    const stats = await queue.stats();
    expect(stats).toMatchObject({ updates: 9, items: 6, pools: 4 });
    expect(stats.uptime).toBeCloseTo(Date.now() / 1000 - 1_700_000_000, -3);
    expect(await queue.score("lowest")).toBe(-MAX);
    await queue.update("a", 25);
    await queue.update("zip", 0);
    expect(await drain(queue)).toEqual([
      "highest",
      "resize",
      "naïve",
      "a",
      "zip",
      "zero",
      "lowest",
    ]);
  });

  test("layout 1 is what is written", async () => {
    for (const [method, item, amount] of fixture.calls) {
      await queue[method](item, amount && BigInt(amount));
    }
    const meta = { ...fixture.keys.meta, created: expect.stringMatching(/^\d{10}$/) };
    expect(await storedKeys(client, fixture.tag)).toEqual({ ...fixture.keys, meta });
    expect(await client.dbSize()).toBe(4);
  });

  test("reading creates nothing", async () => {
    await Promise.all([queue.next(), queue.peek(), queue.score("a")]);
    expect(await queue.stats()).toMatchObject({ uptime: 0, updates: 0, items: 0, pools: 0 });
    expect(await client.dbSize()).toBe(0);
  });

  test("a later layout is refused", async () => {
    await loadFixture();
    await client.hSet(key("meta"), "layout", "2");
    await expectRefusedAndUntouched(/has layout 2, and this release .* reads layout 1/);
  });

  describe.each(["meta", "entries", "items", "pools"])("the %s key", (part) => {
    test("is missed when it is gone", async () => {
      await loadFixture();
      await client.del(key(part));
      await expectRefusedAndUntouched(/evicted, deleted or edited/);
    });

    test("is not overwritten when it holds something else", async () => {
      await client.set(key(part), "somebody's data");
      await expectRefusedAndUntouched(/WRONGTYPE/);
    });
  });

  test("deleting all four keys empties the queue", async () => {
    await loadFixture();
    await client.unlink(["meta", "entries", "items", "pools"].map(key));
    await queue.update("a", 1);
    expect(await queue.stats()).toMatchObject({ updates: 1, items: 1, pools: 1 });
  });

  test.each([10n, 1n << 31n, 1n << 32n, 100_000_000_000_000n, 1_000_000_000_000_000n, MAX - 2n])(
    "ties keep their order as the sequence passes %s",
    async (boundary) => {
      await queue.update("e", 7);
      await client.hSet(key("meta"), "updates", `${boundary - 2n}`);
      for (const item of "dcba") await queue.update(item, 7);
      expect((await queue.stats()).updates).toBe(Number(boundary + 2n));
      expect(await drain(queue)).toEqual([..."edcba"]);
    },
  );

  test("the sequence stops rather than repeats", async () => {
    await queue.update("a", 1);
    await client.hSet(key("meta"), "updates", `${MAX}`);
    await expect(queue.update("b", 1)).rejects.toThrow("used up its sequence");
    expect(await drain(queue)).toEqual(["a"]);
  });

  test("names that look alike are different queues", async () => {
    const names = ["}", "%7D", "%257D", "{a}", "a", "A", "a}:items", "a b", "😀"];
    const queues = names.map((name) => new RedisQueue(client, name));
    await Promise.all(queues.map((each, index) => each.update("item", index)));
    const scores = await Promise.all(queues.map((each) => each.score("item")));
    expect(scores).toEqual(names.map((_, index) => BigInt(index)));
  });
});
