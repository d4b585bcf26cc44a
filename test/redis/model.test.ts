import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { drain, freshName, MAX, PATIENT, storedKeys } from "./helpers.ts";

/** The rules at their plainest: a Map keeps its keys in the order they were written. */
class Model {
  scores = new Map();
  updates = 0;

  update(item, amount) {
    const total = (this.scores.get(item) ?? 0n) + amount;
    if (total > MAX || total < -MAX) return "RangeError";
    this.scores.delete(item);
    this.scores.set(item, total);
    this.updates++;
  }
  order() {
    return [...this.scores].sort(([, a], [, b]) => Number(b - a)).map(([item]) => item);
  }
  peek() {
    return this.order()[0];
  }
  next() {
    const item = this.peek();
    this.scores.delete(item);
    return item;
  }
  score(item) {
    return this.scores.get(item);
  }
  stats() {
    const pools = new Set(this.scores.values()).size;
    return expect.objectContaining({ updates: this.updates, items: this.scores.size, pools });
  }
}

const item = fc.constantFrom("a", "b", "c", "z", "A", "0", "00", "é", "😀", "\0", "update", "_");
const near = (centre) => fc.bigInt(centre - 2n, centre + 2n);
const amount = fc.oneof(
  { weight: 8, arbitrary: near(0n) },
  ...[MAX, -MAX, 2n * MAX, -2n * MAX, 10n ** 15n].map(near),
  fc.bigInt(-(2n ** 54n), 2n ** 54n),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
);
const call = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(fc.constant("update"), item, amount) },
  fc.tuple(fc.constant("score"), item),
  { weight: 3, arbitrary: fc.constantFrom(["next"], ["peek"], ["stats"]) },
);
// The calls of a burst are made without waiting, and some bursts span several batches.
const burst = fc.record({
  calls: fc.oneof(
    { weight: 9, arbitrary: fc.array(call) },
    fc.array(call, { minLength: 130, maxLength: 300 }),
  ),
  flushScripts: fc.boolean(),
});

describe.skipIf(!needRedis())("RedisQueue against a model", PATIENT, () => {
  let redis: RedisServer;
  beforeAll(async () => {
    redis = await startRedis();
  }, PATIENT.timeout);
  afterAll(() => redis?.stop());

  test.each([2, 3])("agrees on every reply, over RESP%i", async (RESP) => {
    const client = await redis.connect({ RESP });
    const agrees = fc.asyncProperty(fc.array(burst), async (bursts) => {
      const queue = new RedisQueue(client, freshName());
      const model = new Model();
      for (const { calls, flushScripts } of bursts) {
        if (flushScripts) await client.scriptFlush();
        const replies = calls.map(([method, ...rest]) =>
          queue[method](...rest).catch((error) => error.name),
        );
        expect(await Promise.all(replies)).toEqual(
          calls.map(([method, ...rest]) => model[method](...rest)),
        );
      }
      expect(await drain(queue)).toEqual(model.order());
      const { entries, items, pools } = await storedKeys(client, queue.name);
      expect({ entries, items, pools }).toEqual({ entries: [], items: {}, pools: {} });
    });
    await fc.assert(agrees, { seed: 6379 + RESP, numRuns: 100 });
  });
});
