// Today's RedisQueue and that of the last release, on one queue, as during an upgrade.

import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import fixture from "../fixtures/redis-layout-1-attempts.json" with { type: "json" };
import { createProject } from "../package/support/project.ts";
import { ownRedis, PACKAGES, untilBlocked } from "../redis/clients.ts";
import {
  AT_ONCE,
  commandsDuring,
  drain,
  freshName,
  HOUR,
  listed,
  loadKeys,
  PATIENT,
} from "../redis/helpers.ts";
import { needRedis, optional } from "../support/requirements.ts";
import { buildRelease, isInHistory } from "./support/install.ts";
import { SECOND } from "./support/releases.mjs";

const hasHistory = optional("git", isInHistory(SECOND), "run the tests in a full git clone");

const item = fc.constantFrom("a", "b", "c", "anchor");
const score = fc.integer({ min: -1, max: 1 });
const delay = fc.record({ delayMs: fc.constantFrom(0, 0, 0, HOUR) });
const call = (names, ...args) => fc.tuple(fc.constantFrom(...names), ...args);
const releasedCall = fc.oneof(
  { weight: 2, arbitrary: call(["push"], item, score, delay) },
  { weight: 4, arbitrary: call(["lease"], fc.constant(AT_ONCE)) },
  { weight: 4, arbitrary: call(["release", "release", "ack"], fc.nat(2), delay) },
  call(["extend"], fc.nat(2), fc.constant(HOUR)),
  call(["update"], item, score),
  call(["remove", "score"], item),
  call(["next", "peek"]),
);

/** Gives each call's result. A number stands for a recent lease, whichever queue gave it. */
async function play(calls, queueFor) {
  const tokens = [];
  const results = [];
  for (const [index, [name, first, ...rest]] of calls.entries()) {
    const target = typeof first === "number" ? (tokens.at(-1 - first) ?? "none") : first;
    const result = await (await queueFor(index))[name](target, ...rest);
    if (result?.token) tokens.push(result.token);
    results.push(result?.token ? [result.item, result.score] : result);
  }
  return results;
}

describe.skipIf(!hasHistory || !needRedis())(`a Redis queue shared with ${SECOND}`, () => {
  let folder = "";
  let Released = null;

  beforeAll(async () => {
    folder = createProject();
    await buildRelease(SECOND, join(folder, SECOND));
    const require = createRequire(join(folder, SECOND, "package.json"));
    Released = require("wasm-pqueue/redis").RedisQueue;
  }, 300_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  function open(Queue, client, name = "jobs") {
    const queue = new Queue(client, name);
    onTestFinished(() => queue.close());
    return queue;
  }

  describe.each(PACKAGES)("on %s", (_name, connect) => {
    async function share() {
      const { redis, admin } = await ownRedis();
      const client = await connect(redis);
      return { admin, client, old: open(Released, client), today: open(RedisQueue, client) };
    }

    test("answers as the release alone does, whichever of them makes each call", async () => {
      const { client } = await share();
      const steps = fc.array(fc.tuple(releasedCall, fc.boolean(), fc.nat(7)), { minLength: 60 });
      const agrees = fc.asyncProperty(steps, async (each) => {
        const calls = each.map(([step]) => step);
        const [alone, old] = [0, 1].map(() => new Released(client, freshName()));
        const today = new RedisQueue(client, old.name);
        const mixed = await play(calls, async (index) => {
          if (each[index][2] === 0) await today.counts();
          return each[index][1] ? old : today;
        });
        expect(mixed).toEqual(await play(calls, () => alone));
        const upgraded = new RedisQueue(client, alone.name);
        expect(await today.counts()).toEqual(await upgraded.counts());
        const withoutAttempts = async (queue) =>
          Object.values(await listed(queue)).map((lines) =>
            lines.map((line) => line.replace(/ \d+$/, "")).sort(),
          );
        expect(await withoutAttempts(today)).toEqual(await withoutAttempts(upgraded));
      });
      await fc.assert(agrees, { seed: 8676, numRuns: 30 });
    });

    test("wakes the waiters of each release for the writes of the other", async () => {
      const { admin, old, today } = await share();
      const onlyIfWoken = () => ({ signal: AbortSignal.timeout(8000) });
      for (const writer of [old, today, today, old]) {
        for (const delayMs of [0, 50]) {
          const waits = [old, today].map((queue) => queue.popAsync(onlyIfWoken()));
          await untilBlocked(admin, 2);
          await writer.push("a", 1, { delayMs });
          await Promise.race(waits);
          await writer.push("b", 1, { delayMs });
          expect((await Promise.all(waits)).map(([name]) => name).sort()).toEqual(["a", "b"]);
        }
      }
    });

    test("has each job done or dead, with producers and failing workers of both", async () => {
      const { client, old, today } = await share();
      const jobs = Array.from({ length: 600 }, (_, id) => `${id}`);
      const isPoison = (job) => job % 50 === 0;
      const met = new Set();
      const done = [];
      const isOver = new AbortController();
      async function work(queue) {
        const limit = queue instanceof RedisQueue && { maxAttempts: 3 };
        while (!isOver.signal.aborted) {
          const lease = await queue.lease({ leaseMs: HOUR, timeoutMs: 100, ...limit });
          if (lease === undefined) continue;
          const isFirstTime = !met.has(lease.item);
          met.add(lease.item);
          if (isPoison(lease.item)) await (lease.fail?.() ?? lease.release({ delayMs: 5 }));
          else if (isFirstTime && lease.item % 3 === 0) await lease.extend(1);
          else if (isFirstTime && lease.item % 3 === 1) await lease.release({ delayMs: 2 });
          else if (await lease.ack()) done.push(lease.item);
        }
      }
      const workers = [Released, RedisQueue, Released, RedisQueue].map((Queue) =>
        work(open(Queue, client)),
      );
      for (const job of jobs) await [old, today][job % 2].push(job, job % 7, { delayMs: job % 5 });
      await vi.waitFor(async () => {
        expect(await today.counts()).toEqual({ ready: 0, delayed: 0, leased: 0, dead: 12 });
      }, PATIENT);
      isOver.abort();
      await Promise.all(workers);
      expect(done.sort()).toEqual(jobs.filter((job) => !isPoison(job)).sort());
      const dead = (await today.list("dead")).map((entry) => entry.item);
      expect(dead.sort()).toEqual(jobs.filter(isPoison).sort());
    });

    test("can go back to the release, and finds its dead entries again afterwards", async () => {
      const { admin, old, today } = await share();
      await loadKeys(admin, "jobs", fixture.keys);
      expect(await old.release("final-token.2.last")).toBe(true);
      expect(await old.ack("first-token.1")).toBe(true);
      expect(await drain(old)).toEqual(["doomed", "retried", "fresh"]);
      expect([await old.score("later"), await old.score("poison")]).toEqual([-7n, undefined]);
      await old.push("retried", 4);
      await old.push("poison", 2);
      expect(await listed(today)).toMatchObject({
        ready: ["retried 4 0", "poison 2 0"],
        delayed: ["later -7 1"],
        leased: [],
        dead: ["naïve 3 1"],
      });
      expect(await admin.zCard("wasm-pqueue:{jobs}:attempts")).toBe(1);
    });

    test("forgets the attempts of jobs that the release took, though nobody counts", async () => {
      const { admin, old, today } = await share();
      for (let id = 0; id < 200; id++) {
        await today.push(`${id}`, 1);
        await (await today.lease(AT_ONCE)).release();
        expect(await old.next()).toBe(`${id}`);
      }
      expect(await admin.zCard("wasm-pqueue:{jobs}:attempts")).toBe(1);
    });

    test("takes no more commands than the release did, if it never leases", async () => {
      const { admin, client } = await share();
      async function costs(Queue) {
        const queue = open(Queue, client, freshName());
        await queue.push("last", 0);
        const counts = [];
        for (const delayMs of [0, HOUR]) {
          await queue.push("other", 0, { delayMs });
          for (const action of [
            () => queue.push("a", 1),
            () => queue.update("a", 1),
            () => queue.next(),
            () => queue.push("b", 1, { delayMs }),
            () => queue.popAsync(),
          ]) {
            const calls = await commandsDuring(admin, action);
            counts.push(Object.values(calls).reduce((sum, count) => sum + count));
          }
        }
        return counts;
      }
      const [before, now] = [await costs(Released), await costs(RedisQueue)];
      for (const [index, count] of now.entries()) expect(count).toBeLessThanOrEqual(before[index]);
    });
  });
});
