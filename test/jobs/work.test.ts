// work() on every kind of job queue.

import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { work } from "../../src/async/index.ts";
import { eventually } from "../net/support.ts";
import { foreignSignal } from "../support/foreign-signal.ts";
import { useJobQueues } from "../support/job-queues.ts";

const NOTHING = { ready: 0, delayed: 0, leased: 0, dead: 0 };
const countsBecome = (queue, counts) =>
  eventually(async () => expect(await queue.counts()).toEqual({ ...NOTHING, ...counts }));

function start(queue, handler, options) {
  const controller = new AbortController();
  const errors = [];
  const onError = (error, job) => errors.push(`${job?.item}: ${error.message}`);
  const working = work(queue, handler, { onError, signal: controller.signal, ...options });
  const stop = () => {
    controller.abort();
    return working;
  };
  return { errors, working, stop };
}

describe.each(useJobQueues())("%s", (name, open) => {
  test("acknowledges, retries after the back-off, and gives up", async () => {
    const [queue, other] = await open();
    const runs = { easy: [], flaky: [], broken: [] };
    const backoffMs = vi.fn(() => 5);
    const handler = async ({ item, score, attempts }) => {
      runs[item].push(`${score}/${attempts}`);
      if (item === "broken" || (item === "flaky" && attempts === 1)) throw new Error("no");
    };
    const { errors, stop } = start(queue, handler, { concurrency: 2, maxAttempts: 3, backoffMs });
    for (const item of Object.keys(runs)) await other.push(item, 7n);
    await countsBecome(other, { dead: 1 });
    await stop();
    expect(runs).toEqual({ easy: ["7/1"], flaky: ["7/1", "7/2"], broken: ["7/1", "7/2", "7/3"] });
    expect(errors.sort()).toEqual([...Array(3).fill("broken: no"), "flaky: no"]);
    expect(backoffMs.mock.calls.flat().sort()).toEqual([1, 1, 2, 3]);
  });

  test("leases no more than it can start, and on abort finishes those", async () => {
    const [queue, other] = await open();
    for (const item of "abcde") await other.push(item, 1n);
    const finishers = [];
    const signals = [];
    const handler = ({ signal }) =>
      new Promise((resolve) => signals.push(signal) && finishers.push(resolve));
    const { errors, stop } = start(queue, handler, { concurrency: 2 });
    await eventually(() => expect(finishers).toHaveLength(2));
    expect(await other.counts()).toEqual({ ...NOTHING, ready: 3, leased: 2 });
    const stopped = stop();
    expect(await Promise.race([stopped, sleep(10, "running")])).toBe("running");
    for (const finish of finishers) finish();
    await stopped;
    expect(await other.counts()).toEqual({ ...NOTHING, ready: 3 });
    expect([signals.map(({ aborted }) => aborted), errors]).toEqual([[false, false], []]);
  });

  test.each([undefined, 1])(
    "puts back a job that arrives after the abort, with maxAttempts %s",
    async (maxAttempts) => {
      const [queue, other] = await open();
      await other.push("a", 3n);
      const handler = vi.fn();
      await start(queue, handler, { maxAttempts }).stop();
      expect(handler).not.toHaveBeenCalled();
      expect(await other.counts()).toEqual({ ...NOTHING, ready: 1 });
      expect(await other.score("a")).toBe(3n);
    },
  );

  test("resolves when the queue is closed while it waits, or while a handler runs", async () => {
    const [queue, other] = await open();
    await other.push("a", 1n);
    const { errors, working } = start(queue, () => sleep(30).then(() => queue.close()), {
      concurrency: 3,
    });
    await working;
    await work(queue, expect.unreachable);
    expect([await other.counts(), errors]).toEqual([NOTHING, []]);
  });

  // These take real time, and the other kinds differ only in their Redis client.
  if (!["AsyncQueue", "the server", "Redis"].includes(name)) return;

  test("keeps the lease of a handler that outlasts it", async () => {
    const [queue, other] = await open();
    await other.push("a", 1n);
    const handler = vi.fn(({ signal }) => sleep(1300, undefined, { signal }));
    const { errors, stop } = start(queue, handler, { leaseMs: 900, concurrency: 2 });
    await countsBecome(other, {});
    await stop();
    expect([handler.mock.calls.length, errors]).toEqual([1, []]);
  });

  test("aborts a handler whose lease is lost, and tells of it once", async () => {
    const [queue, other] = await open();
    await other.push("a", 1n);
    let lease = null;
    const watched = { lease: async (options) => (lease = await queue.lease(options)) };
    const { errors, stop } = start(
      watched,
      async ({ signal }) => {
        await lease.fail();
        if (!signal.aborted) await once(signal, "abort");
        signal.throwIfAborted();
      },
      { leaseMs: 600 },
    );
    await eventually(() => expect(errors).not.toEqual([]));
    await stop();
    expect(errors).toEqual(['a: The lease of "a" was lost, so the job may run again']);
    expect(await other.counts()).toEqual({ ...NOTHING, dead: 1 });
  });

  test("stops on a signal from another realm", async () => {
    const [queue] = await open();
    const signal = foreignSignal();
    setTimeout(() => signal.abort(), 10);
    await expect(work(queue, expect.unreachable, { signal })).resolves.toBeUndefined();
  });
});
