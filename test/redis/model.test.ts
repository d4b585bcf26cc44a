import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { RedisQueue } from "../../src/redis/index.ts";
import { type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { PACKAGES } from "./clients.ts";
import { drain, freshName, HOUR, MAX, PATIENT, storedKeys } from "./helpers.ts";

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
  ...[MAX, -MAX, 2n * MAX, -2n * MAX, 1_000_000_000_000_000n].map(near),
  fc.bigInt(-(1n << 54n), 1n << 54n),
  fc.bigInt(-(1n << 63n), (1n << 63n) - 1n),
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

const STATES = ["ready", "delayed", "leased", "dead"];
const MAX_SIZE = 4;
const job = fc.constantFrom("a", "b", "c", "anchor", "l.1.last");
const delay = fc.record({ delayMs: fc.constantFrom(0, 0, 0, HOUR, 2 * HOUR) });
const terms = fc.record({
  leaseMs: fc.constantFrom(HOUR, 3 * HOUR),
  maxAttempts: fc.constantFrom(1, 2, 3, Infinity, Infinity),
  timeoutMs: fc.constant(0),
});
const step = (names, ...args) => fc.tuple(fc.constantFrom(...names), ...args);
const jobStep = fc.oneof(
  { weight: 2, arbitrary: step(["push"], job, near(0n), delay) },
  { weight: 2, arbitrary: step(["update"], job, near(0n)) },
  { weight: 4, arbitrary: step(["lease"], terms) },
  {
    weight: 5,
    arbitrary: step(["release", "release", "release", "fail", "ack"], fc.nat(2), delay),
  },
  step(["extend"], fc.nat(2), fc.constant(2 * HOUR)),
  step(["runOut"], fc.nat(2)),
  step(["remove", "score", "revive", "revive"], job),
  step(["list"], fc.constantFrom(...STATES), fc.constantFrom(0, 1, 2, Infinity)),
  step(["next"]),
);

/** `AsyncQueue` has the rules of jobs, and a model of its own. */
function reference() {
  const queue = new AsyncQueue({ scores: "i64", maxSize: MAX_SIZE });
  const adapter = {
    push: (...args) => void queue.push(...args),
    update: (...args) => void queue.update(...args),
    remove: (name) => queue.remove(name) !== undefined,
    next: () => queue.pop(),
  };
  for (const name of ["score", "lease", "revive", "counts", "list"]) {
    adapter[name] = (...args) => queue[name](...args);
  }
  return adapter;
}

/** Gives each step's result, and all that can be seen after it. Ends with the queue emptied. */
async function play(queue, steps) {
  const leases = [];
  const seen = [];
  async function perform([name, ...args]) {
    if (typeof args[0] !== "number") return queue[name](...args);
    const [lease] = leases.splice(-1 - args[0], 1);
    if (name === "extend" && lease) leases.push(lease);
    if (name !== "runOut") return lease?.[name](args[1]);
    await lease?.extend(1);
    await sleep(5);
    return lease?.ack();
  }
  for (const each of steps) {
    const result = await perform(each).catch((error) => /full/.test(error.message) || error);
    if (result?.ack) leases.push(result);
    const lists = STATES.map((state) => queue.list(state));
    const views = await Promise.all([queue.counts(), ...lists]);
    seen.push([each, result?.ack ? [result.item, result.score, result.attempts] : result, views]);
  }
  for (const lease of leases) await lease.ack();
  for (const [name, target] of steps) if (/push|update/.test(name)) await queue.remove(target);
  return seen;
}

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

  test.each(PACKAGES)(
    "agrees with AsyncQueue on jobs, and keeps none that are gone, on %s",
    async (name, connect) => {
      const client = await connect(redis);
      const admin = await redis.connect();
      const agrees = fc.asyncProperty(
        fc.array(jobStep, { minLength: 50, maxLength: 70 }),
        async (steps) => {
          const queue = new RedisQueue(client, freshName(), { maxSize: MAX_SIZE });
          expect(await play(queue, steps)).toEqual(await play(reference(), steps));
          const meta = `wasm-pqueue:{${queue.name}}:meta`;
          const keys = await admin.keys(`*{${queue.name}}*`);
          expect(keys.filter((key) => !/:(batches|callers)$/.test(key))).toEqual([meta]);
          expect(["layout", "created", "updates", "others"]).toEqual(
            expect.arrayContaining(await admin.hKeys(meta)),
          );
        },
      );
      await fc.assert(agrees, { seed: 21 + name.length, numRuns: 20 });
    },
  );
});
