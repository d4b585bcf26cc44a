// One suite for every queue that has delays, waiting calls and leases.

import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { Redis } from "ioredis";
import { Redis as Redis5 } from "ioredis5";
import { createClientPool } from "redis";
import { createClient as createClient5 } from "redis5";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { AsyncQueue } from "../src/async/index.ts";
import { RedisQueue } from "../src/redis/index.ts";
import { startClient, startServer } from "./net/support.ts";
import { freshName } from "./redis/helpers.ts";
import { startRedis } from "./support/redis-server.ts";
import { needRedis } from "./support/requirements.ts";

const LONG = 600_000;
const MAX_SIZE = 5;
/** For a call to get from its first try to its wait. No result depends on its being enough. */
const SETTLE_MS = 30;
const hasRedis = needRedis();
const clients = {};
let redis = null;

beforeAll(async () => {
  if (!hasRedis) return;
  redis = await startRedis();
  const { url } = redis;
  clients.plain = await redis.connect({ keyPrefix: "app:" });
  clients.five = await createClient5({ url }).connect();
  clients.pool = await createClientPool({ url }).connect();
  clients.ioredis = new Redis(url, { keyPrefix: "io:" });
  clients.ioredis5 = new Redis5(url, { lazyConnect: true });
});
afterAll(async () => {
  clients.five?.destroy();
  clients.pool?.destroy();
  clients.ioredis?.disconnect();
  clients.ioredis5?.disconnect();
  await redis?.stop();
});

/** As a remote queue: every call gives a promise. */
function local() {
  const queue = new AsyncQueue({ scores: "i64", maxSize: MAX_SIZE });
  const face = {
    push: async (...args) => void queue.push(...args),
    update: async (...args) => void queue.update(...args),
    remove: async (item) => queue.remove(item) !== undefined,
    next: async () => queue.pop(),
    stats: async () => ({ items: queue.size }),
  };
  for (const name of ["peek", "score", "popAsync", "lease"]) {
    face[name] = async (...args) => queue[name](...args);
  }
  return [face, face];
}

function inRedis(client) {
  const name = freshName();
  const queues = [0, 1].map(() => new RedisQueue(client, name, { maxSize: MAX_SIZE }));
  onTestFinished(() => Promise.all(queues.map((queue) => queue.close())));
  return queues;
}

/** Each gives two clients of one new queue. */
const KINDS = {
  AsyncQueue: local,
  async "the server"() {
    const server = await startServer({ maxEntries: MAX_SIZE });
    return [await startClient(server), await startClient(server)];
  },
  ...(hasRedis && {
    Redis: () => inRedis(clients.plain),
    "Redis, by redis 5": () => inRedis(clients.five),
    "Redis, by a pool": () => inRedis(clients.pool),
    "Redis, by ioredis": () => inRedis(clients.ioredis),
    "Redis, by ioredis 5": () => inRedis(clients.ioredis5),
    "two servers in front of Redis": () =>
      Promise.all(
        inRedis(clients.plain).map(async (queue) => startClient(await startServer({ queue }))),
      ),
  }),
};

describe.each(Object.entries(KINDS))("%s", (_name, open) => {
  test("push replaces, and remove takes out", async () => {
    const [queue] = await open();
    for (const item of "abc") await queue.push(item, 5n);
    await queue.push("a", 5n);
    await queue.push("c", -7n);
    expect([await queue.remove("b"), await queue.remove("b")]).toEqual([true, false]);
    expect([await queue.popAsync(), await queue.popAsync()]).toEqual([
      ["a", 5n],
      ["c", -7n],
    ]);
  });

  test("a delayed entry can be found and changed, and pops once it is due", async () => {
    const [queue, other] = await open();
    await queue.push("far", 9n, { delayMs: LONG });
    await queue.update("far", 1n);
    expect([await queue.score("far"), await queue.peek()]).toEqual([10n, undefined]);
    const waiting = other.popAsync();
    await sleep(SETTLE_MS);
    const start = performance.now();
    await queue.push("near", 1n, { delayMs: 40.5 });
    expect(await waiting).toEqual(["near", 1n]);
    expect(performance.now() - start).toBeGreaterThanOrEqual(40.5);
    expect(await queue.remove("far")).toBe(true);
  });

  test("waiting calls are served oldest first, and hold up no other call", async () => {
    const [queue, other] = await open();
    const waiting = [queue.popAsync(), queue.lease({ leaseMs: LONG }), queue.popAsync()];
    expect(await queue.peek()).toBeUndefined();
    await sleep(SETTLE_MS);
    for (const item of "abc") await other.update(item, 1n);
    const [first, second, third] = await Promise.all(waiting);
    expect([first[0], second.item, third[0]]).toEqual([..."abc"]);
  });

  test("a call that times out or is aborted takes nothing", async () => {
    const [queue, other] = await open();
    const controller = new AbortController();
    const { signal } = controller;
    const aborted = [queue.popAsync({ signal }), queue.lease({ leaseMs: LONG, signal })];
    const outcomes = Promise.allSettled(aborted);
    expect(await queue.popAsync({ timeoutMs: 40 })).toBeUndefined();
    controller.abort("stop");
    expect((await outcomes).map(({ reason }) => reason)).toEqual(["stop", "stop"]);
    expect(await queue.lease({ leaseMs: LONG, timeoutMs: 20 })).toBeUndefined();
    await other.push("a", 1n);
    expect(await queue.popAsync({ timeoutMs: 0 })).toEqual(["a", 1n]);
  });

  test("a lease that runs out comes back to a call that waits, and is then over", async () => {
    const [queue, other] = await open();
    await queue.push("a", 3n);
    const lease = await queue.lease({ leaseMs: LONG });
    const waiting = other.lease({ leaseMs: LONG });
    await sleep(SETTLE_MS);
    expect(await lease.extend(20)).toBe(true);
    const again = await waiting;
    expect(again).toMatchObject({ item: "a", score: 3n });
    expect([await lease.ack(), await lease.release(), await lease.extend(5)]).toEqual([
      false,
      false,
      false,
    ]);
    expect([await again.ack(), await again.ack()]).toEqual([true, false]);
  });

  test.each([
    ["push", ["b", 1n, { delayMs: -Infinity }], RangeError],
    ["push", ["b", "1"], TypeError],
    ["push", ["b", 2n ** 63n], RangeError],
    ["popAsync", [{ timeoutMs: Number.NaN }], RangeError],
    ["popAsync", [{ signal: AbortSignal.abort(new SyntaxError()) }], SyntaxError],
    ["lease", [{ leaseMs: 0 }], RangeError],
    ["lease", [{}], TypeError],
  ])("a bad %s is refused (%#)", async (method, args, kind) => {
    const [queue] = await open();
    await queue.push("a", 1n);
    await expect(queue[method](...args)).rejects.toThrow(kind);
    expect([await queue.next(), await queue.next()]).toEqual(["a", undefined]);
  });

  // AsyncQueue has a model of its own, in test/async.
  test.skipIf(open === local)("random calls give what they give on AsyncQueue", () => {
    const item = fc.constantFrom(..."abcdefg");
    const score = fc.bigInt(0n, 3n);
    const delay = fc.record({ delayMs: fc.constantFrom(0, 0, LONG) });
    const step = fc.oneof(
      fc.tuple(fc.constant("push"), item, score, delay),
      fc.tuple(fc.constant("update"), item, score),
      fc.tuple(fc.constantFrom("remove", "score"), item),
      fc.tuple(fc.constantFrom("next", "peek")),
      fc.tuple(fc.constant("lease"), fc.constant({ leaseMs: LONG, timeoutMs: 0 })),
      fc.tuple(fc.constantFrom("ack", "release", "release"), fc.nat(3), delay),
    );
    async function play(queue, steps) {
      const leases = [];
      const seen = [];
      for (const [name, ...args] of steps) {
        const isOnLease = name === "ack" || name === "release";
        const call = isOnLease ? leases.at(-1 - args[0])?.[name](args[1]) : queue[name](...args);
        const result = await Promise.resolve(call).catch((error) => /full/.test(error.message));
        if (result?.ack) leases.push(result);
        seen.push(result?.ack ? [result.item, result.score] : result, (await queue.stats()).items);
      }
      return seen;
    }
    return fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 60, maxLength: 80 }), async (steps) => {
        expect(await play((await open())[0], steps)).toEqual(await play(local()[0], steps));
      }),
      { seed: 13, numRuns: 10 },
    );
  });

  test.skipIf(open === local)(
    "a token works from any client, and close ends the waits",
    async () => {
      const [queue, other] = await open();
      await queue.push("a", 1n);
      const { token } = await queue.lease({ leaseMs: LONG });
      const waiting = [queue.popAsync(), queue.popAsync()];
      await sleep(SETTLE_MS);
      await queue.close();
      expect(await Promise.all(waiting)).toEqual([undefined, undefined]);
      await expect(other.ack("a b")).rejects.toThrow(RangeError);
      expect([await other.ack("wrong"), await other.release(token)]).toEqual([false, true]);
      expect(await other.stats()).toMatchObject({ items: 1, pools: 1, updates: 0 });
    },
  );
});
