import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { VERSION } from "../../src/api/version.ts";
import { connect, createServer, type RemoteQueue } from "../../src/net/index.ts";
import { RedisQueue } from "../../src/redis/index.ts";
import { drain, freshName, PATIENT } from "../redis/helpers.ts";
import { type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";

const hasRedis = Boolean(needRedis());
let redis: RedisServer;

beforeAll(async () => {
  if (hasRedis) redis = await startRedis();
}, PATIENT.timeout);
afterAll(() => redis?.stop());

function closedAfterTest(resource) {
  onTestFinished(() => resource.close());
  return resource;
}

async function serve(options = {}) {
  const { host, port } = closedAfterTest(await createServer({ port: 0, ...options }));
  return () => connect({ host, port });
}

async function shareRedisQueue() {
  const name = freshName();
  return async () => new RedisQueue(await redis.connect(), name);
}

// `create` makes an empty queue, and gives a function that opens one more connection to it.
const REDIS_RANGE = { lowest: 1n - (1n << 53n), highest: (1n << 53n) - 1n };
const kinds = [
  { title: "connect()", create: serve, lowest: -(1n << 63n), highest: (1n << 63n) - 1n },
  { title: "RedisQueue", create: shareRedisQueue, usesRedis: true, ...REDIS_RANGE },
  {
    title: "connect() to two servers on one RedisQueue",
    async create() {
      const open = await shareRedisQueue();
      const servers = [await serve({ queue: await open() }), await serve({ queue: await open() })];
      let opened = 0;
      return () => servers[opened++ % 2]();
    },
    usesRedis: true,
    ...REDIS_RANGE,
  },
];

for (const { title, create, usesRedis, lowest, highest } of kinds) {
  describe.skipIf(usesRedis && !hasRedis)(title, PATIENT, () => {
    let open: () => Promise<RemoteQueue>;
    let queue: RemoteQueue;
    const updateAll = (entries) =>
      Promise.all(entries.map(([item, amount]) => queue.update(item, amount)));

    beforeEach(async () => {
      const openOne = await create();
      open = async () => closedAfterTest(await openOne());
      queue = await open();
    }, PATIENT.timeout);

    test("an empty queue has nothing", async () => {
      expect(await queue.next()).toBeUndefined();
      expect(await queue.peek()).toBeUndefined();
      expect(await queue.score("a")).toBeUndefined();
      const stats = await queue.stats();
      expect(stats).toEqual({
        uptime: expect.toSatisfy((seconds) => Number.isInteger(seconds) && seconds >= 0),
        version: VERSION,
        updates: 0,
        items: 0,
        pools: 0,
      });
    });

    test("updates add up, and the highest score comes first", async () => {
      expect(await queue.update("resize", 10)).toBeUndefined();
      await updateAll(Object.entries({ email: 20n, resize: 15, debt: -7, zero: 0 }));
      await queue.update("email", -22);
      const scores = ["resize", "zero", "email", "debt"].map((item) => queue.score(item));
      expect(await Promise.all(scores)).toEqual([25n, 0n, -2n, -7n]);
      expect(await drain(queue)).toEqual(["resize", "zero", "email", "debt"]);
    });

    test("peek leaves the item, and next forgets its score", async () => {
      await queue.update("a", 5);
      expect([await queue.peek(), await queue.peek(), await queue.next()]).toEqual([..."aaa"]);
      expect(await queue.score("a")).toBeUndefined();
      await queue.update("a", 2);
      expect(await queue.score("a")).toBe(2n);
    });

    test.each([0n, 7n, lowest, highest])("ties at %s are first in, first out", async (score) => {
      await updateAll([..."mzab"].map((item) => [item, score]));
      await queue.update("z", 0);
      expect(await drain(queue)).toEqual([..."mabz"]);
    });

    test("scores are exact at both ends, and a total past them changes nothing", async () => {
      await updateAll(Object.entries({ under: highest - 1n, top: highest, tie: highest }));
      await updateAll(Object.entries({ bottom: lowest, over: lowest + 1n }));
      await expect(queue.update("top", 1)).rejects.toThrow(RangeError);
      await expect(queue.update("bottom", -1)).rejects.toThrow(RangeError);
      expect([await queue.score("top"), await queue.score("bottom")]).toEqual([highest, lowest]);
      expect(await queue.stats()).toMatchObject({ updates: 5, items: 5, pools: 4 });
      expect(await drain(queue)).toEqual(["top", "tie", "under", "over", "bottom"]);
    });

    test("statistics count updates, entries and distinct scores", async () => {
      await updateAll(Object.entries({ a: 1, b: 1, c: 2, d: -0 }));
      expect(await queue.stats()).toMatchObject({ updates: 4, items: 4, pools: 3 });
      await queue.update("c", -2);
      expect(await queue.stats()).toMatchObject({ updates: 5, items: 4, pools: 2 });
      await queue.next();
      expect(await queue.stats()).toMatchObject({ updates: 5, items: 3, pools: 2 });
      await drain(queue);
      expect(await queue.stats()).toMatchObject({ updates: 5, items: 0, pools: 0 });
    });

    test("items come back exactly as they went in", async () => {
      const items = ["a", "A", "7", "007", "-2", "+OK", "-ERR", "_", "NEXT", "__proto__", "%s"];
      items.push("\u00e9", "e\u0301", "日本語", "😀", "\ufffd", "a\0b", "x".repeat(2000));
      await updateAll(items.map((item) => [item, 1]));
      expect(await drain(queue)).toEqual(items);
    });

    test("a bad item is refused, and nothing changes", async () => {
      await queue.update("kept", 1);
      const malformed = ["", "a b", "a\tb", "a 1\r\nNEXT", "a\u0085", "-1", "\ud800"];
      for (const item of [...malformed, 7, undefined, null, ["a"]]) {
        const type = typeof item === "string" ? RangeError : TypeError;
        await expect(queue.update(item, 1)).rejects.toThrow(type);
        await expect(queue.score(item)).rejects.toThrow(/^item must/);
      }
      expect(await queue.stats()).toMatchObject({ updates: 1, items: 1 });
    });

    test("a bad amount is refused, and nothing changes", async () => {
      for (const amount of [1.5, Number.NaN, 1 / 0, 2 ** 53, 1n << 63n, -(1n << 63n) - 1n]) {
        await expect(queue.update("a", amount)).rejects.toThrow(RangeError);
      }
      for (const amount of ["1", undefined, null, true]) {
        await expect(queue.update("a", amount)).rejects.toThrow(TypeError);
      }
      expect(await queue.stats()).toMatchObject({ updates: 0, items: 0 });
    });

    test("calls that are not awaited run in order, and one failure spares the rest", async () => {
      const rounds = Array.from({ length: 300 }, (_, index) => index + 1);
      const replies = rounds.flatMap((round) => [
        queue.update(`i${round}`, round),
        queue.update(`i${round}`, highest).catch((error) => error.name),
        queue.score(`i${round}`),
        queue.next(),
      ]);
      expect(await Promise.all(replies)).toEqual(
        rounds.flatMap((round) => [undefined, "RangeError", BigInt(round), `i${round}`]),
      );
    });

    test("connections share the queue, and each item goes to one of them", async () => {
      const workers = await Promise.all(Array.from({ length: 8 }, open));
      const items = Array.from({ length: 400 }, (_, index) => `job${index}`);
      await Promise.all(workers.flatMap((worker) => items.map((item) => worker.update(item, 1))));
      expect(await queue.stats()).toMatchObject({ updates: 3200, items: 400, pools: 1 });
      expect(await queue.score("job7")).toBe(8n);
      const taken = await Promise.all(workers.map(drain));
      expect(taken.flat().sort()).toEqual(items.sort());
    });

    test("close waits for earlier calls, refuses later ones and keeps the entries", async () => {
      let finished = 0;
      for (let call = 0; call < 500; call++) queue.update("a", 1).then(() => finished++);
      const closing = queue.close();
      await expect(queue.update("a", 1)).rejects.toThrow(/closed/);
      await closing;
      expect(finished).toBe(500);
      await queue.close();
      for (const call of [queue.next, queue.peek, queue.stats, queue.score]) {
        await expect(call.call(queue, "a")).rejects.toThrow(/closed/);
      }
      expect(await (await open()).score("a")).toBe(500n);
    });
  });
}
